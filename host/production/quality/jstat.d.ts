// jStat ships no types. These are the functions that we call.
declare module "jstat" {
  const jStat: {
    sum(values: readonly number[]): number;
    mean(values: readonly number[]): number;
    stdev(values: readonly number[], ofSample: true): number;
    sumsqerr(values: readonly number[]): number;
    normal: { cdf(x: number, mean: number, deviation: number): number };
    beta: { cdf(x: number, alpha: number, beta: number): number };
    gammaln(x: number): number;
    centralF: { cdf(x: number, numeratorFreedom: number, denominatorFreedom: number): number };
  };
  export default jStat;
}

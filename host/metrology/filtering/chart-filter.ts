// Filters a chart: line by line where its points form lines, and otherwise over its whole area.
import { ArealKind, FilterKind } from "../../../protocol/operations.js";
import { spanOf } from "../../common/geometry/series.js";
import type { Filter, FilterStage } from "../../common/types/specification.js";
import type { FilterPass } from "../../device/controller/trace-operations.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import { filterArea } from "./areal.js";
import { type Way, checkSampling, directionOf, filterLevelledPaths, filterPaths, pathsOf } from "./chart-lines.js";
import type { Chart } from "./chart.js";
import { filterCrosswise } from "./crosswise.js";
import { checkedPasses, morphologySteps, stagesOf, usesBall } from "./passes.js";

/** Balls and a plane's hull are not separable, so they go over the whole surface. */
function areaMorphology(logbook: Logbook, chart: Chart, stage: FilterStage): Promise<Float64Array> {
  if (stage.type === "H") {
    if (stage.index !== 0) throw unsupported("The hull filter is defined only as H0, the convex hull.", "Write H0.");
    return filterArea(logbook, chart, [
      { kind: chart.flipped ? ArealKind.LowerHull : ArealKind.UpperHull, alongMm: 0, across: 0 },
    ]);
  }
  const passes = morphologySteps(stage).map(({ dilates, sizeMm }) => ({
    kind: dilates !== chart.flipped ? ArealKind.DilateBall : ArealKind.ErodeBall,
    alongMm: sizeMm,
    across: 0,
  }));
  return filterArea(logbook, chart, passes);
}

/** For points that form no lines: Gaussian regression over the surface. */
async function filterScattered(
  logbook: Logbook,
  chart: Chart,
  passes: FilterPass[][],
  feature: Feature,
): Promise<Float64Array> {
  const [along, across] = passes;
  const alike =
    along.length === across.length &&
    along.every((pass, i) => pass.kind === across[i].kind && pass.shortWave === across[i].shortWave);
  if (!alike || along.some(({ kind }) => kind !== FilterKind.Gaussian && kind !== FilterKind.RobustGaussian)) {
    throw unsupported(
      `The points of ${titleOf(feature)} form no lines in the filter's directions.`,
      "Probe it in lines, or use G or RG with the same passes in both directions, or a ball.",
    );
  }
  logbook.conventions.add(
    "The points form no grid, so the filter is a Gaussian-weighted plane through each point's neighbours.",
  );
  const areaPerPoint = (spanOf(chart.along) * (chart.round ? 1 : spanOf(chart.across))) / chart.along.length;
  const spacingMm = Math.sqrt((areaPerPoint * along[0].index) / across[0].index);
  if (along[0].index < 2 * spacingMm) {
    const reason = `The points of ${titleOf(feature)} are too far apart for this cut-off.`;
    throw unsupported(reason, "Probe more densely, or give a longer cut-off.");
  }
  checkSampling(logbook, along, spacingMm);
  let { heightMm } = chart;
  for (const [i, pass] of along.entries()) {
    const kind = pass.kind === FilterKind.Gaussian ? ArealKind.Gaussian : ArealKind.RobustGaussian;
    const smooth = await filterArea(logbook, { ...chart, heightMm }, [
      { kind, alongMm: pass.index, across: across[i].index },
    ]);
    heightMm = pass.shortWave ? heightMm.map((mm, k) => mm - smooth[k]) : smooth;
  }
  return heightMm;
}

export async function filterChart(
  logbook: Logbook,
  feature: Feature,
  chart: Chart,
  filter: Filter,
  only?: Way,
): Promise<Float64Array> {
  const { type, samples } = feature;
  // A trace that winds up a helix is called a circle too, when its roundness is asked for.
  const isLine = type === "line" || (type === "circle" && samples.kind === "cloud");
  const [stage] = stagesOf(filter);
  if (!isLine && type !== "circle" && !only && (usesBall(stage) || (stage?.type === "H" && !chart.round))) {
    if (stagesOf(filter).length > 1)
      throw unsupported(`${stage.type} acts in all directions at once.`, "Give it alone.");
    return areaMorphology(logbook, chart, stage);
  }
  const single: Way[] = only ? [only] : type === "line" ? ["along"] : chart.round ? ["across"] : ["along", "across"];
  const ways: Way[] = filter.length === 2 ? ["along", "across"] : single;
  const passes = ways.map((way, i) =>
    checkedPasses(logbook, filter[i] ?? filter[0], directionOf(chart, way, feature.tension)),
  );
  const paths = ways.map((way) => pathsOf(chart, way, isLine));
  const known = paths.findIndex(Boolean);
  if (known < 0) return filterScattered(logbook, chart, ways.length === 2 ? passes : [passes[0], []], feature);
  if (only && !isLine && passes[0].some(({ kind }) => kind !== FilterKind.Gaussian))
    return filterLevelledPaths(logbook, chart, paths[0]!, passes[0]);
  const bothWays = async (from: Chart, pick: (passes: FilterPass[]) => FilterPass[]): Promise<Chart> => {
    for (const [i, own] of paths.entries()) if (own) from = await filterPaths(logbook, from, own, pick(passes[i]));
    if (!paths.includes(undefined)) return from;
    return filterCrosswise(logbook, from, ways[known], paths[known]!, pick(passes[1 - known]));
  };
  if (ways.length === 1 || !passes.every((list) => list.at(-1)!.shortWave))
    return (await bothWays(chart, (list) => list)).heightMm;
  // A surface's short waves are all that its long-wave pass removes, not only those that are short both ways.
  const smooth = await bothWays(chart, (list) => list.slice(0, -1));
  const waves = await bothWays(smooth, (list) => [{ ...list.at(-1)!, shortWave: false }]);
  return smooth.heightMm.map((mm, i) => mm - waves.heightMm[i]);
}

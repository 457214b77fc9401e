/** The most points in one feature's data. */
export const MAX_POINTS = 2_000_000;

/** Lengths lie within this of the origin: 10 km. A larger number is a probe's error code or a wrong unit. */
export const MAX_COORDINATE_MM = 1e7;

export type Vector = readonly [number, number, number];

/** Probe data by column, in millimetres and degrees. docs/input.md says which columns go together. */
export interface ProbeData {
  x?: ArrayLike<number>;
  y?: ArrayLike<number>;
  z?: ArrayLike<number>;
  angle?: ArrayLike<number>;
  radius?: ArrayLike<number>;
  deviation?: ArrayLike<number>;
}

/** One feature's data of one part, with the temperatures in °C that its plan calls "live". */
export interface LiveData extends ProbeData {
  temperature?: number;
  masterTemperature?: number;
}

/** A nominal outline in its xy plane. */
export interface Outline {
  kind: "outline";
  x: number[];
  y: number[];
  /** Of the piece that leaves each vertex: tan(sweep / 4), positive anticlockwise, 0 for a straight one. */
  bulge: number[];
  /** A closed outline does not repeat its first vertex. */
  closed: boolean;
}

/** A nominal surface. */
export interface Mesh {
  kind: "mesh";
  /** Nine coordinates for each triangle, its corners anticlockwise as seen from outside the material. */
  corners: Float64Array;
}

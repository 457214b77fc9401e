// The vocabulary of the controller's operations. README.md in this folder gives each one's arguments.

/** After its shift, a reading stays within ±2^READING_BITS, which leaves room for a filter's overshoot. */
export const READING_BITS = 27;
/** The same for a coordinate, a level or a profile's position. */
export const COORDINATE_BITS = 30;
/** A fine column holds this many further bits of each of x, y and z, x lowest. */
export const FINE_BITS = 10;
/** A contact's weight is a multiple of 2^-WEIGHT_BITS. */
export const WEIGHT_BITS = 24;

/** AddCircle and a centred spectrum take a centre that is off the axis by up to this share of the radius. */
export const MOST_ECCENTRICITY = 0.125;

export enum SetKind {
  /** Columns x, y, z, fine. */
  Points = 0,
  /** Columns angle, level (height), reading (radius). */
  RadialTrace = 1,
  /** Columns angle, level (radius), reading (height). */
  AxialTrace = 2,
  /** Columns position (along x), none, reading (along z). */
  Profile = 3,
}

/** Each is given in its own frame, about the z axis. `size` is a radius or half a width. */
export enum Shape {
  Plane = 0,
  Cylinder = 1,
  // The full build only.
  Sphere = 2,
  /** `extra` is the tangent of half the angle. */
  Cone = 3,
  /** `size` is the tube's radius and `extra` the ring's. */
  Torus = 4,
  Slab = 5,
  Outline = 6,
  Mesh = 7,
}

/** What an association may change: motions along and about the model frame's own axes, and the shape's `extra`. */
export enum Freedom {
  MoveX = 1,
  MoveY = 2,
  MoveZ = 4,
  TurnX = 8,
  TurnY = 16,
  TurnZ = 32,
  Extra = 64,
}

/** What one side of a member asks of its deviations d. */
export enum Limit {
  None = 0,
  /** Above: d ≤ t. Below: −d ≤ t. A minimax association makes t least. */
  Level = 1,
  /** Above: d ≤ 0. Below: −d ≤ 0. */
  Zero = 2,
}

export enum Objective {
  Minimax = 0,
  LeastSquares = 1,
}

export enum GuessKind {
  /** The centroid and principal axes alone, whatever the spread. */
  Axes = 0,
  Line = 1,
  Plane = 2,
  Circle = 3,
  Cylinder = 4,
  // The full build only.
  Sphere = 5,
  Cone = 6,
  Torus = 7,
}

export enum FilterKind {
  Gaussian = 0,
  // The full build only.
  Spline = 1,
  RobustGaussian = 2,
  RobustSpline = 3,
  Wavelet = 4,
  Fourier = 5,
  Harmonic = 6,
  DilateDisc = 7,
  ErodeDisc = 8,
  DilateSegment = 9,
  ErodeSegment = 10,
  UpperHull = 11,
  LowerHull = 12,
}

export enum FilterFlag {
  /** The samples go round a whole turn. */
  Closed = 1,
  /** Keep what the filter would remove. */
  ShortWave = 2,
  /** The robust Gaussian's parameter is the step that the readings were rounded to. */
  Rounded = 4,
}

/** The full build only, like all below. */
export enum ArealKind {
  Gaussian = 0,
  RobustGaussian = 1,
  UpperHull = 2,
  LowerHull = 3,
  DilateBall = 4,
  ErodeBall = 5,
}

export enum AnalysisKind {
  Spectrum = 0,
  Slope = 1,
  Sector = 2,
  Resample = 3,
  Average = 4,
  /** A spectrum by the angles about a centre of its own. */
  CentredSpectrum = 5,
}

// Problem: the worst of all the windows of a restricted extent, wherever they lie on the feature.
// Method: branch and bound on the window's centre. All windows centred in a cell lie within one larger window, whose
// minimum zone bounds theirs from above; the cell with the highest bound is split until it is one window.
// Cost: tens of associations, not one for each point: a cell that keeps its parent's contacts keeps its value.
import { Shape } from "../../protocol/operations.js";
import { type Solution, associate } from "../association/associate.js";
import { type Part, referenceOf } from "../association/ideal.js";
import type { Mobility } from "../association/mobility.js";
import { valuesOf } from "../association/model.js";
import type { Feature } from "../features/feature.js";
import { frameAlong } from "../geometry/frame.js";
import { indicesTo, largest, rangeOf } from "../geometry/series.js";
import { stepDegrees } from "../geometry/vector.js";
import { GaugeError } from "../model/errors.js";
import type { FeatureType } from "../model/plan.js";
import type { Vector } from "../model/probe-data.js";
import type { Extent } from "../model/specification.js";
import { settled } from "../samples/hold.js";
import { LocalPlaces, boundsOf, lacksRadius, subsetOf } from "../samples/samples.js";
import { type Finding, findingOf } from "./finding.js";
import type { Task } from "./task.js";

/** A window may come out larger than stated by this share, which can only raise the value. */
const RESOLUTION = 5e-4;
/** So few points may fit a shape exactly. */
const MOST_PARAMETERS = 5;
const MOST_CELLS = 200_000;

/** One of a window's one or two dimensions. */
interface Dimension {
  places: Float64Array;
  size: number;
  isAngle?: boolean;
}

interface Cell {
  centre: number[];
  half: number[];
  indices: number[];
  /** The decisive points, by their index in the whole. */
  contacts: number[];
  finding: Finding;
}

async function dimensionsOf(
  task: Task,
  part: Part,
  layout: FeatureType,
  extent: Extent,
  first?: Vector,
): Promise<Dimension[] | undefined> {
  const { shape, frame, sizeMm } = referenceOf(part);
  const local = new LocalPlaces(part.samples, first ? frameAlong(frame.origin, frame.z, first) : frame);
  const { u, v, w } = local;
  const angles = (size: number): Dimension => ({ places: local.angles(), size, isAngle: true });
  const stretch = (part.samples.kind === "trace" && part.samples.stretch) || 1;
  const axial = (size: number): Dimension => ({ places: w.map((mm) => mm / stretch), size });
  const hasAxis = shape === Shape.Cylinder || shape === Shape.Cone;
  switch (extent.kind) {
    case "length":
      if (shape === Shape.Outline) {
        return [
          {
            places: await valuesOf(task.work.job, [part], "along", 1e3 * boundsOf(part.samples).radiusMm),
            size: extent.lengthMm,
          },
        ];
      }
      if (layout === "circle")
        return lacksRadius(part.samples) ? undefined : [angles((180 * extent.lengthMm) / (Math.PI * sizeMm))];
      return hasAxis
        ? [axial(extent.lengthMm)]
        : layout === "line"
          ? [{ places: u, size: extent.lengthMm }]
          : undefined;
    case "angle":
      return hasAxis && sizeMm > 0 ? [angles(extent.angleDeg)] : undefined;
    case "length-angle":
      return hasAxis && sizeMm > 0 ? [axial(extent.lengthMm), angles(extent.angleDeg)] : undefined;
    case "angle-angle": {
      const latitudes = w.map((mm, i) => (180 / Math.PI) * Math.atan2(mm, Math.hypot(u[i], v[i])));
      return shape === Shape.Sphere
        ? [angles(extent.angleDeg), { places: latitudes, size: extent.secondAngleDeg }]
        : undefined;
    }
    default: {
      const sizes =
        extent.kind === "circle" ? [extent.diameterMm, extent.diameterMm] : [extent.lengthMm, extent.widthMm];
      return layout === "plane" ? [u, v].map((places, i) => ({ places, size: sizes[i] })) : undefined;
    }
  }
}

/** Whether some window centred in the cell holds the point. */
function reaches(
  dimensions: Dimension[],
  round: boolean,
  { centre, half }: Pick<Cell, "centre" | "half">,
  index: number,
): boolean {
  const shares = dimensions.map(({ places, size, isAngle }, d) => {
    const apart = Math.abs(isAngle ? stepDegrees(centre[d], places[index]) : places[index] - centre[d]);
    return Math.max(apart - half[d], 0) / (size / 2);
  });
  return (round ? Math.hypot(...shares) : Math.max(...shares)) <= 1 + 1e-9;
}

async function search(
  dimensions: Dimension[],
  round: boolean,
  judge: (indices: number[]) => Promise<Finding>,
): Promise<Cell> {
  const judged = new Map<string, Pick<Cell, "finding" | "contacts">>();
  const assess = async (indices: number[]): Promise<Pick<Cell, "finding" | "contacts">> => {
    const key = `${indices.length}:${indices.reduce((hash, index) => (hash * 1000003 + index + 1) % 4294967291, 0)}:${indices[0]}`;
    if (!judged.has(key)) {
      const finding = await judge(indices);
      judged.set(key, { finding, contacts: finding.solution!.proof!.contacts.map(({ index }) => indices[index]) });
    }
    return judged.get(key)!;
  };
  const ranges = dimensions.map(({ places, isAngle }) => (isAngle ? { least: 0, greatest: 360 } : rangeOf(places)));
  const all = indicesTo(dimensions[0].places.length);
  const centre = ranges.map(({ least, greatest }) => (least + greatest) / 2);
  // Sorted by value, and among equals the newest last, so that the search dives.
  const cells: Cell[] = [
    { centre, half: ranges.map(({ greatest }, d) => greatest - centre[d]), indices: all, ...(await assess(all)) },
  ];
  for (let count = 0; count < MOST_CELLS; count++) {
    const cell = cells.pop()!;
    const widest = largest(indicesTo(dimensions.length), (d) => cell.half[d] / dimensions[d].size);
    if (cell.half[widest] <= (RESOLUTION / 2) * dimensions[widest].size)
      return { ...cell, ...(await assess(cell.indices)) };
    for (const side of [-1, 1]) {
      const half = cell.half.with(widest, cell.half[widest] / 2);
      const box = { centre: cell.centre.with(widest, cell.centre[widest] + side * half[widest]), half };
      const indices = cell.indices.filter((index) => reaches(dimensions, round, box, index));
      if (indices.length === 0) continue;
      const inherits = cell.contacts.every((index) => reaches(dimensions, round, box, index));
      const child = { ...cell, ...box, indices, ...(!inherits && (await assess(indices))) };
      cells.splice(cells.findLastIndex(({ finding }) => finding.value <= child.finding.value) + 1, 0, child);
    }
  }
  throw new GaugeError(
    "not-converged",
    "The search for the worst window reached its bound.",
    "Use a larger extent or fewer points.",
  );
}

export interface WindowSetting {
  feature: Feature;
  layout: FeatureType;
  mobility: Mobility;
  /** On a plane, the direction of a rectangle's first side. */
  firstDirection?: Vector;
}

/** The whole feature's finding, or with a restricted extent its worst window's. */
export async function judgeExtent(
  task: Task,
  whole: Solution,
  { feature, layout, mobility, firstDirection }: WindowSetting,
): Promise<Finding> {
  const { job, conventions } = task.work;
  const { association = "C", parameter = "T" } = task.spec;
  const extent = whole.parts.length === 1 ? task.take("extent") : undefined;
  if (!extent) return findingOf(task, whole, layout);
  if (association !== "C" || parameter !== "T") {
    throw task.refusal("A restricted extent with another association or parameter", feature, "Use the minimum zone.");
  }
  const part = { ...whole.parts[0], samples: await settled(job, whole.parts[0].samples) };
  const dimensions = await dimensionsOf(task, part, layout, extent, firstDirection);
  if (!dimensions)
    throw task.refusal(
      "An extent of this form",
      feature,
      "Give a length on a line, an area on a plane, an angle on a round feature.",
    );
  const worst = await search(dimensions, extent.kind === "circle", async (indices) => {
    const window = { ...part, samples: subsetOf(part.samples, indices) };
    return findingOf(task, await associate(job, [window], mobility, "C"), layout);
  });
  if (worst.indices.length <= MOST_PARAMETERS && worst.finding.value < 1e-6 && whole.peakMm > 1e-6) {
    throw new GaugeError(
      "degenerate",
      "No window of the restricted extent holds enough points to show any form.",
      "Probe more densely.",
    );
  }
  conventions.add("Restricted extent: every window gets its own zone, and the worst counts.");
  if (extent.kind === "rectangle" && !firstDirection) conventions.add("The rectangle's first side runs along x.");
  return worst.finding;
}

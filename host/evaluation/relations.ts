// What a characteristic itself says of how its feature stands to the datums: parallel, square, coaxial, symmetric.
import type { Situation } from "../datums/alignment.js";
import { projectOnto } from "../datums/drawing.js";
import type { DatumSystem } from "../datums/system.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import { areParallel, areSquare, length, minus } from "../geometry/vector.js";
import type { Task } from "./task.js";

/** A drawn point may miss the datum by its printed digits. */
const DRAWN_MM = 1e-3;

function contradiction(task: Task, feature: Feature, expected: string, remedy: string): Error {
  const reason = `${task.spec.characteristic} needs ${titleOf(feature)} to be nominally ${expected} its datum, and it is not.`;
  return unsupported(reason[0].toUpperCase() + reason.slice(1), remedy);
}

function requireAngle(task: Task, feature: Feature, drawn: Situation, datum: Situation): void {
  const { characteristic } = task.spec;
  if (drawn.kind === "point" || feature.type === "circle")
    throw task.wrongFeature(feature, "a feature with a direction");
  if (datum.kind === "point")
    throw unsupported("A point as the primary datum gives no orientation.", "Put a plane or an axis first.");
  if (characteristic === "angularity") return;
  const directionsAgree =
    ((drawn.kind === "plane") === (datum.kind === "plane")) === (characteristic === "parallelism");
  if ((directionsAgree ? areParallel : areSquare)(drawn.direction, datum.direction)) return;
  throw contradiction(
    task,
    feature,
    characteristic === "parallelism" ? "parallel to" : "square to",
    "Check the nominals, or use angularity.",
  );
}

/** The feature's drawn situation, checked against the characteristic and centred on the datum where that says so. */
export function relatedToDatums(
  task: Task,
  feature: Feature,
  drawn: Situation,
  { datums, drawing }: DatumSystem,
): Situation {
  const { characteristic } = task.spec;
  const anchors = datums.flatMap((datum) =>
    datum.anchors.map((anchor) => ({ ...anchor.drawn, type: datum.features[0]?.type })),
  );
  if (["parallelism", "perpendicularity", "angularity"].includes(characteristic))
    requireAngle(task, feature, drawn, anchors[0]);
  if (!["concentricity", "coaxiality", "symmetry"].includes(characteristic)) return drawn;
  if (feature.type === "plane") throw task.wrongFeature(feature, "a feature with a centre, an axis or a median plane");
  const isSymmetry = characteristic === "symmetry";
  const datum = anchors.find(({ kind, type }) => (isSymmetry ? type !== "plane" : kind !== "plane"));
  if (!datum)
    throw unsupported(
      `The datums of ${characteristic} have no ${isSymmetry ? "median plane or axis" : "axis or centre"}.`,
      "Name a feature of size.",
    );
  const point = projectOnto(datum, drawn.point);
  const isPoint = drawn.kind === "point" || feature.type === "circle";
  const lies = (drawn.kind === "plane") === (datum.kind === "plane") ? areParallel : areSquare;
  const crossesAxis = isSymmetry && drawn.kind !== "plane" && datum.kind !== "plane";
  const aligned = isPoint || datum.kind === "point" || crossesAxis || lies(drawn.direction, datum.direction);
  const missMm = drawn.kind === "plane" || crossesAxis ? 0 : length(minus(point, drawn.point));
  if (!aligned || (drawing.statesPoint(feature) && missMm > DRAWN_MM))
    throw contradiction(task, feature, "centred on", "Use position.");
  return {
    ...drawn,
    point,
    direction: isPoint && datum.kind === "line" && !isSymmetry ? datum.direction : drawn.direction,
  };
}

// What a characteristic itself says of how its feature stands to the datums: parallel, square, coaxial, symmetric.
import type { Situation } from "../datums/alignment.js";
import { projectOnto } from "../datums/drawing.js";
import type { DatumSystem } from "../datums/system.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import { areParallel, areSquare, dot, length, mean, minus } from "../../common/geometry/vector.js";
import type { Callout } from "../callouts/callout.js";

/** A drawn point may miss the datum by its printed digits. */
export const DRAWN_MM = 1e-3;

function contradiction(callout: Callout, feature: Feature, expected: string, remedy: string): Error {
  const reason = `${callout.spec.characteristic} needs ${titleOf(feature)} to be nominally ${expected} its datum, and it is not.`;
  return unsupported(reason[0].toUpperCase() + reason.slice(1), remedy);
}

function requireAngle(callout: Callout, feature: Feature, drawn: Situation, datum: Situation): void {
  const { characteristic } = callout.spec;
  if (drawn.kind === "point" || feature.type === "circle" || feature.type === "torus")
    throw callout.wrongFeature(feature, "a line, a plane, or a feature with a median line or surface");
  if (datum.kind === "point")
    throw unsupported("A point as the primary datum gives no orientation.", "Put a plane or an axis first.");
  if (characteristic === "angularity") return;
  const directionsAgree =
    ((drawn.kind === "plane") === (datum.kind === "plane")) === (characteristic === "parallelism");
  if ((directionsAgree ? areParallel : areSquare)(drawn.direction, datum.direction)) return;
  throw contradiction(
    callout,
    feature,
    characteristic === "parallelism" ? "parallel to" : "square to",
    "Check the nominals, or use angularity.",
  );
}

/** The feature's drawn situation, checked against the characteristic and centred on the datum where that says so. */
export function relatedToDatums(
  callout: Callout,
  feature: Feature,
  drawn: Situation,
  { datums, drawing }: DatumSystem,
): Situation {
  const { characteristic } = callout.spec;
  // The middle of a common datum's features is what the others are centred on.
  const anchors = datums.map(({ anchors: own, features }) => ({
    ...own[0].drawn,
    point: mean(own.map((anchor) => anchor.drawn.point)),
    type: features[0]?.type,
  }));
  if (["parallelism", "perpendicularity", "angularity"].includes(characteristic))
    requireAngle(callout, feature, drawn, anchors[0]);
  if (!["concentricity", "coaxiality", "symmetry"].includes(characteristic)) return drawn;
  if (feature.type === "plane")
    throw callout.wrongFeature(feature, "a feature with a centre, an axis or a median plane");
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
  const miss = minus(point, drawn.point);
  const missMm = crossesAxis ? 0 : drawn.kind === "plane" ? Math.abs(dot(miss, drawn.direction)) : length(miss);
  if (!aligned || (drawing.statesPoint(feature) && missMm > DRAWN_MM))
    throw contradiction(callout, feature, "centred on", "Use position.");
  return {
    ...drawn,
    point,
    direction:
      isPoint && (datum.kind === "line" || datum.kind === "axis-point") && !isSymmetry
        ? datum.direction
        : drawn.direction,
  };
}

// Ⓟ: the associated feature's axis or median plane, carried on beyond the part to where the mating part will be.
import { frameAlong } from "../../common/geometry/frame.js";
import { rangeOf } from "../../common/geometry/series.js";
import { across, areSquare, cross, dot, minus, plus, scaled, unit } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import { ORIENTATION } from "../../reading/language/vocabulary.js";
import { type Member, referenceOf } from "../association/ideal.js";
import type { Callout } from "../callouts/callout.js";
import { Alignment } from "../datums/alignment.js";
import type { DatumSystem } from "../datums/system.js";
import { type Cloud, LocalPlaces, cloudFrom } from "../samples/samples.js";
import type { TolerancedFeature } from "./toleranced-feature.js";

/** A slot's mouth lies at an end of its points, give or take this share of their depth. */
const MOUTH_SHARE = 0.25;

/** The way that a slab's zone runs, in the drawing's frame: as stated, or square to a datum plane and out of the slot. */
function projectionOf(
  callout: Callout,
  { feature, drawn }: TolerancedFeature,
  { datums, alignment }: DatumSystem,
  isLocated: boolean,
): Vector {
  if (feature.nominal?.projection) return unit(across(feature.nominal.projection, drawn.direction));
  const remedy = "Give its nominal a projection: the way that the zone runs from its point.";
  const datum = datums.find(
    ({ features, anchors }) => features[0]?.type === "plane" && areSquare(anchors[0].drawn.direction, drawn.direction),
  );
  if (!datum) throw callout.refusal("Ⓟ, with no datum plane to stand on,", feature, remedy);
  const { direction } = datum.anchors[0].drawn;
  const letters = datum.reference.letters.join("-");
  callout.logbook.conventions.add(`The projected zone stands square to datum ${letters}, and leads out of the slab.`);
  const { least, greatest } = rangeOf(new LocalPlaces(feature.samples, alignment.frameOf({ ...drawn, direction })).w);
  if (isLocated && Math.min(-least, greatest) > MOUTH_SHARE * (greatest - least))
    throw callout.refusal("Ⓟ from a nominal point amid the probed ones", feature, remedy);
  return scaled(direction, least + greatest < 0 ? 1 : -1);
}

/** The ends of the projected axis, or the corners of the projected median plane, which is as wide as it was probed. */
export function projectedFeature(
  callout: Callout,
  toleranced: TolerancedFeature,
  associated: Member,
  system: DatumSystem,
  placed: Alignment,
): Cloud {
  const { feature, drawn } = toleranced;
  const { alignment } = system;
  const { fromMm, toMm } = callout.take("projected")!;
  if (toMm === undefined) throw callout.refusal("Ⓟ without a length", feature, "Give it, as in Ⓟ25.");
  // An orientation depends on the zone's length alone.
  const isLocated = !ORIENTATION.includes(callout.spec.characteristic) && !callout.spec.orientationOnly;
  const way = feature.type === "slab" ? projectionOf(callout, toleranced, system, isLocated) : drawn.direction;
  if (isLocated && alignment.moves.some((move) => Math.abs(dot(move, way)) > 1e-6)) {
    throw callout.refusal(
      "Ⓟ, with no datum that says where it starts,",
      feature,
      "Add a plane across the zone as a datum.",
    );
  }
  // The datums may leave a turn open, which only the feature itself has settled.
  const direction = placed.direction(way);
  const { origin, z } = referenceOf(associated).frame;
  let [along, starts] = [z, [origin]];
  if (feature.type === "slab") {
    along = unit(across(direction, z));
    const sideways = cross(z, along);
    const ends = rangeOf(new LocalPlaces(feature.samples, frameAlong(origin, sideways)).w);
    starts = [ends.least, ends.greatest].map((mm) => plus(origin, sideways, mm));
  }
  callout.logbook.conventions.add(`Projected zone: from ${fromMm} to ${toMm} mm beyond the nominal point.`);
  return cloudFrom(
    starts.flatMap((start) => {
      const startMm = dot(minus(placed.point(drawn.point), start), direction);
      return [fromMm, toMm].map((heightMm) => plus(start, along, (startMm + heightMm) / dot(along, direction)));
    }),
  );
}

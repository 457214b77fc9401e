// Problem: the parameter Q is an integral over the feature, and is computed as a sum over the points.
// Method: evenly spaced nodes each take their nearest point, so that a point counts as often as the stretch that it
// stands for. The association is repeated on those. Cost: one more fit; nodes times points on a surface.
import { Shape } from "../../../protocol/operations.js";
import { indicesTo, rangeOf, sortedBy, spreadIndices } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE } from "../../common/geometry/vector.js";
import { associate, rootMeanSquareMm } from "../association/associate.js";
import { type Member, isRoundZone, referenceOf } from "../association/ideal.js";
import type { Mobility } from "../association/mobility.js";
import { valuesOf } from "../association/model.js";
import { unwrapped } from "../samples/sections.js";
import { settled } from "../samples/hold.js";
import { LocalPlaces, boundsOf, subsetOf } from "../samples/samples.js";
import type { Callout } from "./callout.js";
import type { MeasuredValue } from "./measured-value.js";

const NOTABLE_SHARE = 0.1;
const LINE_NODES = 2000;
const NODES_A_SIDE = 64;
const HULL_DIRECTIONS = 32;
const MOST_SEARCHED_POINTS = 5000;
/** A node further than this share of the feature from any point lies in a hole or a gap. */
const OFF_FEATURE_SHARE = 0.1;
const SURFACE_REACH_SHARE = 3 * OFF_FEATURE_SHARE;
const LEAST_CHANGE_MM = 1e-6;

function evenAlongLine(places: Float64Array): number[] {
  const order = sortedBy(indicesTo(places.length), places);
  const { least, greatest } = rangeOf(places);
  // Half a step beyond each end, so that evenly spaced points all count alike.
  const stepMm = (greatest - least) / (places.length - 1);
  const count = places.length * Math.ceil(LINE_NODES / places.length);
  let rank = 0;
  return indicesTo(count).flatMap((node) => {
    const place = least - stepMm / 2 + ((node + 0.5) * stepMm * places.length) / count;
    while (rank + 1 < order.length && places[order[rank + 1]] - place < place - places[order[rank]]) rank++;
    return Math.abs(places[order[rank]] - place) > Math.max(OFF_FEATURE_SHARE * (greatest - least), stepMm)
      ? []
      : order[rank];
  });
}

function evenOverSurface(...coordinates: [Float64Array, Float64Array]): number[] {
  const [u, v] = coordinates.map((places) => {
    const { least, greatest } = rangeOf(places);
    return places.map((place) => (place - least) / (greatest - least || 1));
  });
  const searched = spreadIndices(u.length, MOST_SEARCHED_POINTS);
  const nearestTo = (atU: number, atV: number): number => {
    let [nearest, leastSquare] = [0, Infinity];
    for (const i of searched) {
      const square = (u[i] - atU) ** 2 + (v[i] - atV) ** 2;
      if (square < leastSquare) [nearest, leastSquare] = [i, square];
    }
    return nearest;
  };
  const hull = indicesTo(HULL_DIRECTIONS).map((k) => {
    const [cos, sin] = [Math.cos, Math.sin].map((wave) => wave((Math.PI * k) / HULL_DIRECTIONS));
    return { cos, sin, ...rangeOf(searched.map((i) => u[i] * cos + v[i] * sin)) };
  });
  return indicesTo(NODES_A_SIDE ** 2).flatMap((node) => {
    const [atU, atV] = [node % NODES_A_SIDE, Math.floor(node / NODES_A_SIDE)].map(
      (k) => ((k + 0.5) / NODES_A_SIDE) * (1 + 2 * SURFACE_REACH_SHARE) - SURFACE_REACH_SHARE,
    );
    const nearest = nearestTo(atU, atV);
    if (Math.hypot(u[nearest] - atU, v[nearest] - atV) > SURFACE_REACH_SHARE) return [];
    const isInside = hull.every(({ cos, sin, least, greatest }) => {
      const place = atU * cos + atV * sin;
      return place >= least && place <= greatest;
    });
    // A point on the rim stands for as much beyond it as within, so that an even grid's points all count alike.
    return isInside || nearestTo(2 * u[nearest] - atU, 2 * v[nearest] - atV) === nearest ? nearest : [];
  });
}

/** The one or two coordinates in which equal steps cover equal shares of the feature. */
async function coordinatesOf(
  { logbook }: Callout,
  member: Member,
  layout: MeasuredValue["layout"],
): Promise<Float64Array[]> {
  const { shape, frame } = referenceOf(member);
  if (shape === Shape.Outline)
    return [await valuesOf(logbook.job, [member], "along", 1e3 * boundsOf(member.samples).radiusMm)];
  const places = new LocalPlaces(member.samples, frame);
  if (layout === "line") return [isRoundZone(member.ideal) ? places.w : places.u];
  if (layout === "plane" || layout === "slab" || layout === "surface") return [places.u, places.v];
  const radians = unwrapped(places.angles()).map((degrees) => degrees * RADIANS_PER_DEGREE);
  return layout === "circle" ? [radians] : [radians, places.w];
}

export async function doubtSpacing(
  callout: Callout,
  { fit, value, layout }: MeasuredValue,
  mobility: Mobility,
): Promise<void> {
  const { logbook, spec } = callout;
  const members: Member[] = [];
  for (const given of fit!.members) {
    const member = { ...given, samples: await settled(logbook.job, given.samples) };
    const [first, second] = await coordinatesOf(callout, member, layout);
    members.push({
      ...member,
      samples: subsetOf(member.samples, second ? evenOverSurface(first, second) : evenAlongLine(first)),
    });
  }
  const even = await associate(logbook.job, members, mobility, spec.association ?? "C");
  const changeMm = (await rootMeanSquareMm(logbook.job, even.members)) - value;
  if (Math.abs(changeMm) <= NOTABLE_SHARE * value + LEAST_CHANGE_MM) return;
  const text = `The points are unevenly spaced, and weighted by their spacing Q is about ${(value + changeMm).toPrecision(2)} mm.`;
  logbook.doubt("uneven-spacing", `${text} Probe at even steps.`);
}

// A plane and axes square to it fit a part that lies on its back just as well, and then judge its mirror image.
// Only the side of the plane on which the axes were probed tells the two apart.
import { across, areParallel, dot, length, minus } from "../../common/geometry/vector.js";
import type { Feature } from "../features/feature.js";
import { boundsOf } from "../samples/samples.js";
import type { Alignment } from "./alignment.js";
import type { Datum } from "./system.js";

/** A nominal point that is nearer the plane may only say where the axis meets it. */
const DRAWN_SIDE_MM = 2;
/** Points nearer the plane may have been projected into it. */
const PROBED_SIDE_MM = 0.2;
const COAXIAL_MM = 1e-3;

const sideOf = (heightMm: number, leastMm: number): number => (Math.abs(heightMm) < leastMm ? 0 : Math.sign(heightMm));

/** Whether every axis lies on the wrong side of the datum plane, where no other datum says how the part lies. */
export function isTurnedOver(datums: Datum[], toleranced: Feature[], alignment: Alignment): boolean {
  const planes = datums.filter(({ features }) => features[0]?.type === "plane");
  if (planes.length !== 1 || !planes[0].features[0].nominal?.point) return false;
  const [{ drawn: plane, actual }] = planes[0].anchors;
  const isUpright = ({ type, nominal, heightAssumed }: Feature): boolean =>
    (type === "cylinder" || type === "circle") &&
    !heightAssumed &&
    nominal?.point !== undefined &&
    areParallel(nominal.direction ?? plane.direction, plane.direction);
  const datumAxes = datums.flatMap(({ features }) => features).filter(isUpright);
  const axes = [...datumAxes, ...toleranced.filter(isUpright)].map(({ nominal, samples, internal }) => {
    const drawn = minus(nominal!.point!, plane.point);
    const probedMm = dot(minus(boundsOf(samples).centroid, actual.point), alignment.direction(plane.direction));
    // A plane's direction points out of the material, where pins stand and holes do not.
    const usual = internal ? -1 : 1;
    const expected = sideOf(dot(drawn, plane.direction), DRAWN_SIDE_MM) || (internal ? usual : 0);
    return { place: across(drawn, plane.direction), usual, expected, probed: sideOf(probedMm, PROBED_SIDE_MM) };
  });
  return (
    datumAxes.length > 0 &&
    axes.some(({ place }) => length(minus(place, axes[0].place)) > COAXIAL_MM) &&
    axes.every(({ expected, probed }) => probed * expected <= 0) &&
    axes.some(({ usual, expected, probed }) => expected === usual && probed === -usual)
  );
}

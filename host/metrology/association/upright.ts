// Problem: the balanced envelope of a tapered or barrelled cylinder whose samples do not go evenly round.
// Method: it runs along the axis of symmetry. On a helix or a scatter no ring lies where the envelope bears, so it would
// slide towards the side that was probed further down the taper. The samples that it takes to go round are therefore
// lifted to the bearing height first. Cost: one envelope fit that only shifts. Full, even rings need none.
import { Shape } from "../../../protocol/operations.js";
import { type Frame, toWorld } from "../../common/geometry/frame.js";
import { indicesTo, rangeOf, sortedBy, spanOf } from "../../common/geometry/series.js";
import type { ControllerJob } from "../../device/controller/job.js";
import { settled } from "../samples/hold.js";
import { type Cloud, LocalPlaces, cloudOf } from "../samples/samples.js";
import { unseenDegrees } from "../samples/sections.js";
import { type Fit, associate, measureMembers, raised } from "./associate.js";
import type { Member } from "./ideal.js";
import type { Mobility } from "./mobility.js";
import { type SymmetryAxis, symmetryAxisOf } from "./symmetry-axis.js";

/** Samples are even enough if less than this share of the profile leaks into a least-squares axis. */
const EVEN_SHARE = 0.005;
/** A smaller profile is rounding. */
const LEAST_PROFILE_MM = 1e-5;
/** Samples go round if they leave no wider gap than this, or than all the samples do. */
const ROUND_GAP_DEG = 130;
/** Form of up to this share of the profile counts as noise, which must not break a tie. */
const NOISE_SHARE = 0.1;

const isMisleading = ({ profileMm, leakMm, restMm }: SymmetryAxis): boolean =>
  spanOf(profileMm) > Math.max(restMm, LEAST_PROFILE_MM) && leakMm > EVEN_SHARE * spanOf(profileMm);

/** The least depth within which the samples go round. */
function bearingDepthMm(depthsMm: Float64Array, anglesDeg: Float64Array): number {
  const order = sortedBy(indicesTo(depthsMm.length), depthsMm);
  const allowedDeg = Math.max(ROUND_GAP_DEG, unseenDegrees(anglesDeg) + 1);
  let [tooFew, enough] = [2, order.length];
  while (enough - tooFew > 1) {
    const count = (tooFew + enough) >> 1;
    if (unseenDegrees(Float64Array.from(order.slice(0, count), (i) => anglesDeg[i])) <= allowedDeg) enough = count;
    else tooFew = count;
  }
  return depthsMm[order[enough - 1]];
}

function grownBy(places: LocalPlaces, frame: Frame, growthsMm: Float64Array): Cloud {
  const { u, v, w } = places;
  const scales = places.radii().map((mm, i) => 1 + growthsMm[i] / mm);
  return cloudOf(u.length, (i) => toWorld(frame, [u[i] * scales[i], v[i] * scales[i], w[i]]));
}

/** `member` is the extreme envelope, and `slackMm` what that can gain on this one by slipping between the samples. */
export async function uprightEnvelope(
  job: ControllerJob,
  member: Member,
  mobility: Mobility,
  association: "N" | "X",
): Promise<{ fit: Fit; slackMm: number } | undefined> {
  const { ideal } = member;
  if (ideal.shape !== Shape.Cylinder || mobility.turns !== "all") return undefined;
  const rough = symmetryAxisOf(member.samples, ideal.frame);
  if (!isMisleading(rough)) return undefined;
  const samples = await settled(job, member.samples);
  const axis = symmetryAxisOf(samples, rough.frame);
  if (!isMisleading(axis)) return undefined;

  const { frame, profileMm } = axis;
  const places = new LocalPlaces(samples, frame);
  const { least, greatest } = rangeOf(profileMm);
  const isOuter = association === "N";
  const depthsMm = profileMm.map((mm) => (isOuter ? greatest - mm : mm - least));
  const liftMm = bearingDepthMm(depthsMm, places.angles());
  const outwards = isOuter ? 1 : -1;
  const growthsMm = depthsMm.map((mm) => outwards * Math.min(mm, liftMm));
  const [radii, extremeRadii] = [places.radii(), new LocalPlaces(samples, ideal.frame).radii()];
  const slipMm = rangeOf(depthsMm.map((mm, i) => mm + outwards * (radii[i] - extremeRadii[i]))).least;
  const slackMm = Math.max(liftMm, slipMm) + Math.min(2 * axis.restMm, NOISE_SHARE * (greatest - least));
  const lifted = { ...member, samples: grownBy(places, frame, growthsMm), ideal: { ...ideal, frame } };
  const [placed] = (await associate(job, [lifted], { ...mobility, turns: undefined }, association)).members;
  const fit = await measureMembers(job, [{ ...placed, samples: member.samples }], true);
  return { fit: raised(fit, isOuter !== ideal.flipped ? fit.peakMm : fit.valleyMm), slackMm };
}

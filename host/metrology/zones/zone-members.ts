// What a located or oriented zone must hold, and the shape at the zone's middle.
import { Shape } from "../../../protocol/operations.js";
import { associate } from "../association/associate.js";
import { type Ideal, type Member, firstAxisOn, idealOf, memberOf } from "../association/ideal.js";
import { balancedFit } from "../association/balance.js";
import { startOf } from "../features/start.js";
import { FREE } from "../association/mobility.js";
import type { Alignment } from "../datums/alignment.js";
import { missingNominal } from "../datums/drawing.js";
import { placedAt } from "../datums/placing.js";
import type { DatumSystem } from "../datums/system.js";
import { extentOf, medianSurface } from "../features/derived.js";
import { idealSurface } from "../features/ideal-surface.js";
import { medianLine } from "../features/median-line.js";
import { fitFeature, isOfSize, leastSquaresMember } from "../features/fit.js";
import { frameAlong } from "../../common/geometry/frame.js";
import { RADIANS_PER_DEGREE, facing } from "../../common/geometry/vector.js";
import type { Association } from "../../common/types/specification.js";
import type { Samples } from "../samples/samples.js";
import { ASSOCIATION_WORDS } from "../callouts/measured-value.js";
import type { Callout } from "../callouts/callout.js";
import type { TolerancedFeature } from "./toleranced-feature.js";
import { projectedFeature } from "./projected.js";
import { cylinderDirection, widthDirection } from "./zone-direction.js";

async function associatedMember(callout: Callout, { feature, ownShape }: TolerancedFeature): Promise<Member> {
  const symbol = callout.take("associatedFeature") ?? "G";
  const isFlat = feature.type === "plane" || feature.type === "line" || feature.type === "slab";
  const allowed =
    symbol === "T" ? isFlat : symbol === "N" || symbol === "X" ? isOfSize(feature) : feature.type !== "point";
  if (!allowed)
    throw callout.refusal(
      `The associated feature ${symbol} (see Table 5 of ISO 1101)`,
      feature,
      "Choose one that this type has.",
    );
  const association: Association = symbol === "T" ? "GE" : symbol;
  callout.logbook.conventions.add(
    `Toleranced feature: the associated one (${ASSOCIATION_WORDS[association]}), over the points' extent.`,
  );
  if (association === "G") return feature.type === "plane" ? leastSquaresMember(callout.logbook, feature) : ownShape;
  if (feature.type !== "line" || ownShape.ideal.shape === Shape.Plane) {
    const { logbook } = callout;
    const extreme = await fitFeature(logbook, feature, association);
    const balanced = await balancedFit(logbook.job, extreme, (await startOf(logbook, feature)).mobility, association);
    if (balanced) logbook.conventions.add("Other associated features are as good, so the balanced one is taken.");
    return (balanced ?? extreme).members[0];
  }
  if (symbol === "T")
    throw callout.refusal("A tangent line in space", feature, "Give the feature its outward direction.");
  return (await associate(callout.logbook.job, [ownShape], FREE, association)).members[0];
}

async function heldSamples(
  callout: Callout,
  toleranced: TolerancedFeature,
  system: DatumSystem,
  start: Alignment,
): Promise<Samples> {
  const { feature, ownShape } = toleranced;
  const { type } = feature;
  const hasAxis = type === "cylinder" || type === "cone";
  if (type !== "plane" && (type !== "line" || callout.spec.zoneShape !== "width")) callout.take("derived");
  if (
    callout.spec.extent &&
    (callout.spec.projected || (callout.spec.associatedFeature && type !== "plane" && type !== "slab"))
  )
    throw callout.refusal("A restricted extent of an associated line", feature, "Remove one of the two.");
  if (callout.spec.projected && (hasAxis || type === "slab"))
    return projectedFeature(callout, toleranced, await associatedMember(callout, toleranced), system, start);
  if (callout.spec.associatedFeature) return extentOf(await associatedMember(callout, toleranced), feature);
  if (hasAxis) return (await medianLine(callout.logbook, feature)).samples;
  if (type === "slab") return medianSurface(callout.logbook, feature);
  if (type === "plane" || type === "line") return feature.samples;
  if (type !== "point") callout.logbook.conventions.add("Toleranced feature: the least-squares centre.");
  return extentOf(ownShape, feature);
}

/** For orientation and location: a plane, an axis or a point of no size. */
export async function situatedMember(
  callout: Callout,
  toleranced: TolerancedFeature,
  system: DatumSystem,
  start: Alignment,
): Promise<Member> {
  const { feature, drawn, ownShape } = toleranced;
  const { zoneShape } = callout.spec;
  const isSurface = feature.type === "plane" || feature.type === "line";
  const isPoint = drawn.kind === "point" || feature.type === "circle" || feature.type === "torus";
  if (zoneShape === "sphere" ? !isPoint : zoneShape === "diameter" && drawn.kind === "plane") {
    throw callout.refusal(
      `A ${zoneShape === "sphere" ? "spherical" : "cylindrical"} zone`,
      feature,
      "Choose the zone that suits the feature.",
    );
  }
  const axis = zoneShape === "diameter" && isPoint ? cylinderDirection(callout, toleranced, system) : undefined;
  if (zoneShape === "diameter" && isPoint && feature.type !== "circle" && start.turns === "all")
    throw callout.refusal("A cylindrical zone that no datum gives a direction", feature, "Write S⌀.");
  const samples = await heldSamples(callout, toleranced, system, start);
  const frame = start.frameOf({ ...drawn, direction: axis ?? drawn.direction });
  if (zoneShape !== "width")
    return memberOf(samples, idealOf(zoneShape === "sphere" ? Shape.Sphere : Shape.Cylinder, frame));
  const normal = drawn.kind === "plane" ? frame.z : start.direction(widthDirection(callout, toleranced, system, start));
  const { frame: own, flipped, shape } = ownShape.ideal;
  const outwards = isSurface && shape === Shape.Plane ? facing(normal, own.z) : normal;
  const ideal = idealOf(
    Shape.Plane,
    frameAlong(frame.origin, outwards, drawn.kind === "plane" ? firstAxisOn(start.toGauge, normal) : frame.z),
    0,
    0,
    isSurface && flipped,
  );
  // An associated feature has had the tip taken off already.
  return memberOf(samples, ideal, { tipMm: isSurface && !callout.spec.associatedFeature ? feature.tipMm : 0 });
}

/** For a profile: the feature's own surface, at its drawn size. */
export function drawnSurface(
  callout: Callout,
  { feature, ownShape, drawn }: TolerancedFeature,
  start: Alignment,
  offsetFree: boolean,
): Member {
  const { diameter, tubeDiameter, width, angle } = feature.nominal ?? {};
  const member = placedAt(ownShape, feature, drawn, start);
  const stated = (value: number | undefined, name: string, mayBeFree: boolean | undefined, fitted: number): number => {
    if (value === undefined && !mayBeFree) throw missingNominal(feature, name);
    return value ?? fitted;
  };
  const half = (value?: number): number | undefined => value && value / 2;
  const { datums } = callout.spec;
  const isHeld = datums.length > 0 || callout.spec.combination === "CZ" || callout.spec.united;
  let ideal: Ideal = member.ideal;
  if (feature.type === "cone") {
    const slope = angle === undefined ? undefined : Math.tan((angle / 2) * RADIANS_PER_DEGREE);
    const extra = stated(slope, "angle", callout.take("angleFree"), ideal.extra);
    if (diameter === undefined && datums.length > 0 && !offsetFree) throw missingNominal(feature, "diameter");
    // With no datum a lone cone's zone may turn right round. Otherwise it opens the way that is drawn.
    const opens = isHeld && feature.nominal?.direction ? start.direction(drawn.direction) : ideal.frame.z;
    const place =
      diameter === undefined
        ? { origin: ideal.frame.origin, sizeMm: ideal.sizeMm }
        : { origin: start.point(drawn.point), sizeMm: diameter / 2 };
    ideal = { ...ideal, extra, sizeMm: place.sizeMm, frame: frameAlong(place.origin, opens) };
  } else if (feature.type === "torus") {
    const sizeMm = stated(half(tubeDiameter), "tubeDiameter", offsetFree, ideal.sizeMm);
    ideal = { ...ideal, sizeMm, extra: stated(half(diameter), "diameter", false, 0) };
  } else if (isOfSize(feature)) {
    const isSlab = feature.type === "slab";
    ideal = {
      ...ideal,
      sizeMm: stated(half(isSlab ? width : diameter), isSlab ? "width" : "diameter", offsetFree, ideal.sizeMm),
    };
  }
  return { ...member, ideal, offsetIndex: undefined };
}

/** The same, holding the associated feature if the indicator asks for one. */
export async function profiledSurface(
  callout: Callout,
  toleranced: TolerancedFeature,
  start: Alignment,
  offsetFree: boolean,
): Promise<Member> {
  const member = drawnSurface(callout, toleranced, start, offsetFree);
  if (!callout.spec.associatedFeature) return member;
  return {
    ...member,
    samples: idealSurface(await associatedMember(callout, toleranced), toleranced.feature),
    tipMm: 0,
  };
}

// A scan is a proof only if every score lies within its margin of the exact one.
import { deviationAt } from "../../assembly/geometry/deviation";
import { Member } from "../../assembly/geometry/member";
import { Detail, Purpose, block } from "../../assembly/screen/block";
import { blockEnd, prepareScreen, screenBlock } from "../../assembly/screen/screen";
import { Limit, SetKind, Shape } from "../../protocol/operations";
import { column, evenTrace, model, modelOf, noise, points, reset } from "./fixtures";

const POSES = 50;

function expectWithinMargin(member: Member, shiftMm: f64, tilt: f64): void {
  for (let pose = 0; pose < POSES; pose++) {
    model.frame.origin.set(shiftMm * noise(), shiftMm * noise(), shiftMm * noise());
    model.frame.z.set(tilt * noise(), tilt * noise(), 1);
    model.frame.squareAboutZ();
    expect(prepareScreen(model, member, pose & 1 ? Purpose.Precision : Purpose.Speed)).toBe(true);
    let worst = 0;
    for (let first = 0, end = 0; first < member.count; first = end) {
      end = blockEnd(member, first, member.count);
      screenBlock(member, first, end, Detail.Scores);
      let lowest = i32.MAX_VALUE;
      let highest = i32.MIN_VALUE;
      for (let i = first; i < end; i++) {
        const exact = block.scoreOf(deviationAt(model, member, i));
        worst = max(worst, abs(block.scores[i - first] - exact));
        lowest = min(lowest, exact);
        highest = max(highest, exact);
      }
      screenBlock(member, first, end, Detail.Extremes);
      worst = max(worst, max(abs(block.lowest - lowest), abs(block.highest - highest)));
    }
    expect(worst).toBeLessThanOrEqual(block.margin);
  }
}

function roughMm(): f64 {
  return 0.033 * noise();
}

describe("an integer screen stays within its margin", () => {
  beforeEach(reset);

  it("on even rings of any count, large and small", () => {
    const counts = [17, 32, 33, 100, 997, 7200];
    for (let i = 0; i < counts.length; i++) {
      const radiusMm: f64 = i & 1 ? 0.3 : 2000;
      const trace = evenTrace(counts[i], radiusMm, () => roughMm());
      expectWithinMargin(modelOf(trace, Shape.Cylinder, radiusMm, 0, radiusMm, Limit.None), 0.12, 0);
    }
  });

  it("on rings so well centred that a block's sag counts as steady, and on those just beyond", () => {
    for (let shiftMm = 0.001; shiftMm < 0.1; shiftMm *= 2) {
      expectWithinMargin(
        modelOf(
          evenTrace(1800, 10, () => roughMm()),
          Shape.Cylinder,
          10,
          0,
          10,
          Limit.None,
        ),
        shiftMm,
        0,
      );
      reset();
    }
  });

  it("on a helix about a tilted axis", () => {
    const trace = evenTrace(500, 15, () => roughMm());
    trace.period = 1;
    trace.first = column(500);
    trace.second = column(500);
    trace.secondStepMm = 2e-8;
    for (let i = 0; i < 500; i++) {
      trace.first[i] = i * 0x0a3779b9;
      trace.second[i] = <i32>(1e9 * noise());
    }
    expectWithinMargin(modelOf(trace, Shape.Cylinder, 15, 0, 25, Limit.None), 0.03, 0.004);
  });

  it("on a face", () => {
    const trace = evenTrace(720, 0, () => roughMm());
    trace.kind = SetKind.AxialTrace;
    trace.secondOriginMm = 40;
    expectWithinMargin(modelOf(trace, Shape.Plane, 0, 0, 40, Limit.None), 0.03, 0.002);
  });

  it("on points, against a plane in any pose", () => {
    expectWithinMargin(
      modelOf(
        points(300, () => 100 * noise()),
        Shape.Plane,
        0,
        0,
        170,
        Limit.None,
      ),
      50,
      3,
    );
  });

  it("on points, against a cylinder", () => {
    const pin = points(300, (i, axis) => (axis == 2 ? 100 * noise() : 20 * Math.cos(i - (axis * Math.PI) / 2)));
    expectWithinMargin(modelOf(pin, Shape.Cylinder, 20, 0, 100, Limit.None), 2, 0.02);
  });
});

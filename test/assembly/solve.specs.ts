import { NO_OFFSET } from "../../assembly/geometry/member";
import { rootMeanSquareMm, solveLeastSquares } from "../../assembly/solve/least-squares";
import { solveMinimax } from "../../assembly/solve/search";
import { Freedom, Limit, Shape } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { evenTrace, expectNear, model, modelOf, points, reset, solver } from "./fixtures";

const SHIFTS = Freedom.MoveX | Freedom.MoveY;
const TILTS = Freedom.TurnX | Freedom.TurnY;
const NANOMETRE = 1e-6;

/** The radius of a circle of 0.5 mm about (0.03, 0), less 0.5 mm. Its limaçon is 0.45 µm out of round. */
function offCentre(angle: f64): f64 {
  return 0.03 * Math.cos(angle) + Math.sqrt(0.25 - Math.pow(0.03 * Math.sin(angle), 2)) - 0.5;
}

describe("the solvers", () => {
  beforeEach(reset);

  it("find no form in a true circle that is far off centre", () => {
    modelOf(evenTrace(3600, 0.5, offCentre), Shape.Cylinder, 0.5, SHIFTS, 0.5, Limit.Level);
    expect(solveMinimax(solver, 0, 0.35, false)).toBe(Status.Ok);
    expectNear(solver.rows.levelMm, 0, 0.1 * NANOMETRE);
    expectNear(model.frame.origin.x, 0.03, 0.1 * NANOMETRE);
  });

  it("give a saddle's height as its flatness", () => {
    const saddle = points(441, (i, axis) => {
      const u = <f64>(i % 21) / 10 - 1;
      const v = <f64>(i / 21) / 10 - 1;
      return axis == 0 ? 80 * u : axis == 1 ? 50 * v : 0.003 * u * v + 0.008 * u;
    });
    modelOf(saddle, Shape.Plane, 0, TILTS, 100, Limit.Level);
    expect(solveMinimax(solver, 0, 200, false)).toBe(Status.Ok);
    expectNear(2 * solver.rows.levelMm, 0.006, 0.1 * NANOMETRE);
  });

  it("circumscribe an oval on its two far points", () => {
    const member = modelOf(
      evenTrace(36, 10, (angle) => 0.02 * Math.cos(2 * angle)),
      Shape.Cylinder,
      10,
      SHIFTS,
      10,
      Limit.Level,
    );
    member.below = Limit.None;
    member.offsetIndex = NO_OFFSET;
    model.frame.origin.set(0.004, 0.007, 0);
    expect(solveMinimax(solver, 0.04, 7, true)).toBe(Status.Ok);
    expectNear(solver.rows.levelMm, 0.02, 0.01 * NANOMETRE);
    expectNear(model.frame.origin.y, 0, 0.1 * NANOMETRE);
  });

  it("refuse to inscribe a circle in a third of one", () => {
    const member = modelOf(
      evenTrace(360, 10, () => 0),
      Shape.Cylinder,
      10,
      SHIFTS,
      10,
      Limit.Level,
    );
    member.count = 120;
    member.above = Limit.None;
    member.offsetIndex = NO_OFFSET;
    expect(solveMinimax(solver, 0, 7, true)).toBe(Status.NotEnclosed);
  });

  it("leave a lobe's amplitude over √2 as the least-squares residual", () => {
    modelOf(
      evenTrace(720, 10, (angle) => 0.001 + 0.003 * Math.cos(5 * angle)),
      Shape.Cylinder,
      10,
      SHIFTS,
      10,
      Limit.None,
    );
    model.frame.origin.set(0.01, -0.02, 0);
    expect(solveLeastSquares(solver, true)).toBe(Status.Ok);
    expectNear(model.frame.origin.y, 0, 0.1 * NANOMETRE);
    expectNear(model.offsets[0], 0.001, 0.1 * NANOMETRE);
    expectNear(rootMeanSquareMm(solver), 0.003 * Math.SQRT1_2, 0.1 * NANOMETRE);
  });
});

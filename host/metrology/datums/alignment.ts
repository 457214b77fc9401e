// Problem: place the drawing's frame in the gauge's, one datum at a time, and know which motions are still open.
// Method: a datum first turns the drawing as far as earlier datums allow, then shifts it, and takes away the freedoms
// that it used. What remains is always some shifts and perhaps a turn about a pivot.
import { ALL_MOVES, type Mobility, singledOut, within } from "../association/mobility.js";
import {
  type Frame,
  WORLD,
  directionToWorld,
  frameAlong,
  shifted,
  toWorld,
  turnedAbout,
} from "../../common/geometry/frame.js";
import {
  ZERO,
  Z_AXIS,
  across,
  areParallel,
  cross,
  dot,
  facing,
  length,
  minus,
  unit,
} from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";

/** The plane, line or point that says where a feature is. A cone or a torus has an axis with a point on it. */
export interface Situation {
  kind: "plane" | "line" | "point" | "axis-point";
  point: Vector;
  direction: Vector;
}

/** A lever shorter than this cannot clock a turn. */
const LEAST_LEVER_MM = 1e-3;

export class Alignment {
  static readonly OPEN = new Alignment(WORLD, ALL_MOVES, "all", ZERO);
  /** For data in the xy plane, which cannot leave it. */
  static readonly PLANAR = new Alignment(WORLD, ALL_MOVES.slice(0, 2), Z_AXIS, ZERO);

  /** `moves`, `turns` and `pivot` are in the drawing's frame. */
  constructor(
    readonly toGauge: Frame,
    readonly moves: Vector[],
    readonly turns: Mobility["turns"],
    readonly pivot: Vector,
  ) {}

  get mobility(): Mobility {
    const { turns } = this;
    return {
      moves: this.moves.map((move) => this.direction(move)),
      turns: turns === "all" || !turns ? turns : this.direction(turns),
      pivot: this.point(this.pivot),
    };
  }

  point(drawn: Vector): Vector {
    return toWorld(this.toGauge, drawn);
  }

  direction(drawn: Vector): Vector {
    return directionToWorld(this.toGauge, drawn);
  }

  frameOf({ point, direction }: Situation): Frame {
    return frameAlong(this.point(point), this.direction(direction));
  }

  /** The same freedoms at another place. */
  at(toGauge: Frame): Alignment {
    return new Alignment(toGauge, this.moves, this.turns, this.pivot);
  }

  withFreeMoves(): Alignment {
    return new Alignment(this.toGauge, ALL_MOVES, this.turns, this.pivot);
  }

  /** Brings a drawn situation as near an actual one as the freedoms allow, and takes those freedoms away. */
  lock(drawn: Situation, actual: Situation): Alignment {
    return this.orient(drawn, actual).clock(drawn, actual).locate(drawn, actual);
  }

  /** Only the turn that `lock` would make. */
  orient(drawn: Situation, actual: Situation): Alignment {
    if (drawn.kind === "point") return this;
    return this.aim(drawn.direction, facing(actual.direction, this.direction(drawn.direction)));
  }

  private aim(drawn: Vector, target: Vector): Alignment {
    const { turns, moves, pivot } = this;
    if (!turns || (turns !== "all" && areParallel(turns, drawn))) return this;
    const now = this.direction(drawn);
    const normal = cross(now, target);
    const axis = turns === "all" ? frameAlong(ZERO, now, normal).x : this.direction(turns);
    const [from, to] = [across(now, axis), across(target, axis)];
    const exactAxis = turns === "all" && length(normal) > 1e-15 ? unit(across(normal, now)) : axis;
    const radians =
      turns === "all"
        ? Math.atan2(length(normal), dot(now, target))
        : Math.atan2(dot(cross(from, to), axis), dot(from, to));
    const toGauge = turnedAbout(this.toGauge, this.point(pivot), exactAxis, radians);
    return new Alignment(toGauge, moves, turns === "all" ? drawn : undefined, pivot);
  }

  /** A point or a parallel line off the pivot stops a turn that no shift can stand in for. */
  private clock(drawn: Situation, actual: Situation): Alignment {
    const { turns, moves, pivot } = this;
    if (!turns || drawn.kind === "plane") return this;
    if (moves.some((move) => turns === "all" || !areParallel(move, turns))) return this;
    const sideways = (lever: Vector, axis: Vector): Vector => (turns === "all" ? lever : across(lever, axis));
    const lever = sideways(minus(drawn.point, pivot), turns === "all" ? ZERO : turns);
    if (length(lever) < LEAST_LEVER_MM) return this;
    const target = sideways(minus(actual.point, this.point(pivot)), turns === "all" ? ZERO : this.direction(turns));
    return this.aim(unit(lever), unit(target));
  }

  private locate(drawn: Situation, actual: Situation): Alignment {
    let { moves, toGauge } = this;
    const { x, y, z } = frameAlong(ZERO, drawn.direction, singledOut(moves));
    const held = drawn.kind === "plane" ? [z] : drawn.kind === "line" ? [x, y] : moves;
    for (const direction of held) {
      const possible = within(direction, moves);
      if (length(possible) < 1e-5) continue;
      const gapMm = dot(minus(actual.point, toWorld(toGauge, drawn.point)), directionToWorld(toGauge, direction));
      toGauge = shifted(toGauge, directionToWorld(toGauge, possible), gapMm / dot(possible, possible));
      const rest = frameAlong(ZERO, possible, singledOut(moves));
      moves = moves.length === 3 ? [rest.x, rest.y] : moves.length === 2 ? [rest.y] : [];
    }
    const takesPivot = this.moves.length === 3 || (this.moves.length === 2 && moves.length === 0);
    return new Alignment(toGauge, moves, this.turns, takesPivot ? drawn.point : this.pivot);
  }
}

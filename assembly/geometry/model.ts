// What an association adjusts: a frame that carries its members rigidly, and some offsets. Every unknown is a length;
// a turn counts as the distance that it moves a point at `leverMm`.
import { Freedom } from "../../protocol/operations";
import { MAX_OFFSETS } from "../limits";
import { FRAME_DOUBLES, Frame } from "../math/frame";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { allocate, dropScratch, scratchEpoch } from "../memory/arena";
import { Doubles, TAIL_PADDING, tailOf } from "../memory/views";
import { MEMBER_BYTES, Member, NO_OFFSET } from "./member";

export const MOVES = Freedom.MoveX | Freedom.MoveY | Freedom.MoveZ;
export const TURNS = Freedom.TurnX | Freedom.TurnY | Freedom.TurnZ;
/** A pose is the frame, the change of the members' `extra`, and the offsets. */
export const POSE_DOUBLES = FRAME_DOUBLES + 1 + MAX_OFFSETS;
export const POSE_BYTES = 8 * POSE_DOUBLES;
/** Rounding in a distance, as a share of the lever: a few units in the last place. */
const RELATIVE_NOISE = 2e-15;

/** @singleton */
@unmanaged
export class Model {
  leverMm: f64;
  perLever: f64;
  noiseMm: f64;
  freedoms: i32;
  /** The unknowns are the free moves along x, y and z, the free turns about them, `extra`, and then the offsets. */
  freedomCount: i32;
  unknowns: i32;
  memberCount: i32;
  plannedMembers: i32;
  members: usize;
  /** Of the scratch space that holds the members. */
  epoch: i32;

  /** Points and the frame's origin are held relative to this. */
  @inline get base(): Vector {
    return changetype<Vector>(tailOf(this));
  }

  @inline get pose(): Doubles {
    return changetype<Doubles>(tailOf(this) + VECTOR_BYTES);
  }

  @inline get frame(): Frame {
    return changetype<Frame>(this.pose);
  }

  @inline get offsets(): Doubles {
    return this.pose.from(FRAME_DOUBLES + 1);
  }

  /** Starts at the frame that is already in `frame`. The caller checks the arena for a refusal. */
  open(freedoms: i32, offsetCount: i32, leverMm: f64, plannedMembers: i32): void {
    dropScratch();
    this.rebase();
    this.freedoms = freedoms;
    this.freedomCount = popcnt(freedoms);
    this.unknowns = this.freedomCount + offsetCount;
    this.leverMm = leverMm;
    this.perLever = 1 / leverMm;
    this.noiseMm = leverMm * RELATIVE_NOISE;
    this.memberCount = 0;
    this.plannedMembers = plannedMembers;
    this.members = allocate(plannedMembers * MEMBER_BYTES);
    this.epoch = scratchEpoch;
  }

  /** Takes the frame's origin, given outright, as the base, and clears the offsets. */
  rebase(): void {
    this.base.copy(this.frame.origin);
    this.frame.origin.components.clear(POSE_DOUBLES - 9);
  }

  close(): void {
    this.epoch = 0;
  }

  get isOpen(): bool {
    return this.epoch == scratchEpoch;
  }

  get isComplete(): bool {
    return this.isOpen && this.memberCount == this.plannedMembers;
  }

  memberAt(index: i32): Member {
    return changetype<Member>(this.members + index * MEMBER_BYTES);
  }

  addMember(): Member {
    const member = this.memberAt(this.memberCount++);
    memory.fill(changetype<usize>(member), 0, MEMBER_BYTES);
    return member;
  }

  extraOf(member: Member): f64 {
    return member.extra + this.pose[FRAME_DOUBLES];
  }

  /** All that is taken off a member's signed distance to make its deviation. */
  shiftOf(member: Member): f64 {
    return member.offsetIndex == NO_OFFSET ? member.biasMm : member.biasMm + this.offsets[member.offsetIndex];
  }

  sampleTotal(): i32 {
    let total = 0;
    for (let i = 0; i < this.memberCount; i++) total += this.memberAt(i).count;
    return total;
  }

  savePose(saved: Doubles): void {
    saved.copy(this.pose, POSE_DOUBLES);
  }

  restorePose(saved: Doubles): void {
    this.pose.copy(saved, POSE_DOUBLES);
  }

  move(step: Doubles): void {
    const freedoms = this.freedoms;
    const frame = this.frame;
    let unknown = 0;
    const x = freedoms & Freedom.MoveX ? step[unknown++] : 0;
    const y = freedoms & Freedom.MoveY ? step[unknown++] : 0;
    const z = freedoms & Freedom.MoveZ ? step[unknown++] : 0;
    frame.addLocal(frame.origin, x, y, z);
    if (freedoms & TURNS) {
      const aboutX = freedoms & Freedom.TurnX ? step[unknown++] * this.perLever : 0;
      const aboutY = freedoms & Freedom.TurnY ? step[unknown++] * this.perLever : 0;
      const aboutZ = freedoms & Freedom.TurnZ ? step[unknown++] * this.perLever : 0;
      frame.turn(aboutX, aboutY, aboutZ);
    }
    if (FULL_BUILD && freedoms & Freedom.Extra) this.pose[FRAME_DOUBLES] += step[unknown++] * this.perLever;
    for (let i = 0; unknown < this.unknowns; i++) this.offsets[i] += step[unknown++];
  }

  /** The most that a step changes any freedom. Offsets do not count: deviations are exactly linear in them. */
  motionMm(step: Doubles): f64 {
    let largest: f64 = 0;
    for (let i = 0; i < this.freedomCount; i++) if (!(abs(step[i]) <= largest)) largest = abs(step[i]);
    return largest;
  }

  /** About how far the model lies from an earlier pose. */
  distanceFromMm(earlier: Doubles): f64 {
    let square: f64 = 0;
    for (let i = 6; i < FRAME_DOUBLES; i++) {
      const change = (this.pose[i] - earlier[i]) * (i < 9 ? this.leverMm : 1);
      square += change * change;
    }
    return sqrt(square);
  }
}

export const MODEL_BYTES = <i32>offsetof<Model>() + TAIL_PADDING + VECTOR_BYTES + POSE_BYTES;

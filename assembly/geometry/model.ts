// What an association adjusts: a frame that carries its members rigidly, and some offsets. Every unknown is a length;
// a turn counts as the distance that it moves a point at `leverMm`.
import { Freedom } from "../../protocol/operations";
import { MAX_OFFSETS } from "../limits";
import { FRAME_DOUBLES, Frame } from "../math/frame";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { allocate, dropScratch, scratchEpoch } from "../memory/arena";
import { Doubles } from "../memory/views";
import { MEMBER_BYTES, Member, NO_OFFSET } from "./member";

export const MOVES = Freedom.MoveX | Freedom.MoveY | Freedom.MoveZ;
export const TURNS = Freedom.TurnX | Freedom.TurnY | Freedom.TurnZ;
/** A pose is the frame, the change of the members' `extra`, and the offsets. */
export const POSE_DOUBLES = FRAME_DOUBLES + 1 + MAX_OFFSETS;
/** Rounding in a distance, as a share of the lever: a few units in the last place. */
const RELATIVE_NOISE = 2e-15;

export const pose = changetype<Doubles>(memory.data(POSE_DOUBLES * 8, 8));
export const frame = changetype<Frame>(pose);
export const offsets = pose.from(FRAME_DOUBLES + 1);
/** Points and the frame's origin are held relative to this. */
export const base = changetype<Vector>(memory.data(VECTOR_BYTES, 8));

export let freedoms = 0;
/** The unknowns are the free moves along x, y and z, the free turns about them, `extra`, and then the offsets. */
export let freedomCount = 0;
export let unknowns = 0;
export let leverMm: f64 = 1;
export let perLever: f64 = 1;
export let noiseMm: f64 = 0;
export let memberCount = 0;

let plannedMembers = 0;
let members: usize = 0;
let epoch = 0;

/** Starts a model at the frame that is already in `frame`. The caller checks the arena for a refusal. */
export function openModel(freedomBits: i32, offsetCount: i32, lever: f64, memberTotal: i32): void {
  dropScratch();
  base.copy(frame.origin);
  frame.origin.components.clear(POSE_DOUBLES - 9);
  freedoms = freedomBits;
  freedomCount = popcnt(freedomBits);
  unknowns = freedomCount + offsetCount;
  leverMm = lever;
  perLever = 1 / lever;
  noiseMm = lever * RELATIVE_NOISE;
  memberCount = 0;
  plannedMembers = memberTotal;
  members = allocate(memberTotal * MEMBER_BYTES);
  epoch = scratchEpoch;
}

export function closeModel(): void {
  epoch = 0;
}

export function isModelOpen(): bool {
  return epoch == scratchEpoch;
}

export function isModelComplete(): bool {
  return isModelOpen() && memberCount == plannedMembers;
}

export function memberAt(index: i32): Member {
  return changetype<Member>(members + index * MEMBER_BYTES);
}

export function addMember(): Member {
  const member = memberAt(memberCount++);
  memory.fill(changetype<usize>(member), 0, MEMBER_BYTES);
  return member;
}

export function extraOf(member: Member): f64 {
  return member.extra + pose[FRAME_DOUBLES];
}

/** All that is taken off a member's signed distance to make its deviation. */
export function shiftOf(member: Member): f64 {
  return member.offsetIndex == NO_OFFSET ? member.biasMm : member.biasMm + offsets[member.offsetIndex];
}

export function sampleTotal(): i32 {
  let total = 0;
  for (let i = 0; i < memberCount; i++) total += memberAt(i).count;
  return total;
}

export function moveModel(step: Doubles): void {
  let unknown = 0;
  const x = freedoms & Freedom.MoveX ? step[unknown++] : 0;
  const y = freedoms & Freedom.MoveY ? step[unknown++] : 0;
  const z = freedoms & Freedom.MoveZ ? step[unknown++] : 0;
  frame.addLocal(frame.origin, x, y, z);
  if (freedoms & TURNS) {
    const aboutX = freedoms & Freedom.TurnX ? step[unknown++] * perLever : 0;
    const aboutY = freedoms & Freedom.TurnY ? step[unknown++] * perLever : 0;
    const aboutZ = freedoms & Freedom.TurnZ ? step[unknown++] * perLever : 0;
    frame.turn(aboutX, aboutY, aboutZ);
  }
  if (FULL_BUILD && freedoms & Freedom.Extra) pose[FRAME_DOUBLES] += step[unknown] * perLever;
  for (let i = freedomCount; i < unknowns; i++) offsets[i - freedomCount] += step[i];
}

/** The most that a step changes any freedom. Offsets do not count: deviations are exactly linear in them. */
export function motionMm(step: Doubles): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < freedomCount; i++) if (!(abs(step[i]) <= largest)) largest = abs(step[i]);
  return largest;
}

/** About how far the model lies from an earlier pose. */
export function distanceFromMm(earlier: Doubles): f64 {
  let square: f64 = 0;
  for (let i = 6; i < FRAME_DOUBLES; i++) {
    const change = (pose[i] - earlier[i]) * (i < 9 ? leverMm : 1);
    square += change * change;
  }
  return sqrt(square);
}

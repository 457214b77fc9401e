// Problem: a scan needs only the samples beyond its limits, but the nearest triangle of each costs a search.
// Method: any triangle bounds the distance, so a search may end at one that is near enough. Each sample keeps that
// triangle as a hint, which mostly settles the next scan with no search. Samples beyond the limits are always exact.
// Cost: four bytes a sample, if there is room. A zone that does not hold the drawn surface gains nothing.
import { deviationAt } from "../geometry/deviation";
import { Member } from "../geometry/member";
import { Model } from "../geometry/model";
import { endSettling, settleWithin } from "../geometry/nominal";
import { allocateInts, hasRoomFor, scratchEpoch } from "../memory/arena";
import { NO_INTS } from "../memory/views";

/** For each sample, twice its hint, plus 1 if it is on the shortlist. Samples of several members may share a note. */
let notes = NO_INTS;
let noteCount = 0;
let notesEpoch = 0;
export let shortlistOnly = false;

/** False if there is no room for them. */
export function openNotes(model: Model): bool {
  if (notesEpoch != scratchEpoch) {
    notesEpoch = scratchEpoch;
    noteCount = model.sampleTotal();
    notes = hasRoomFor(4 * noteCount) ? allocateInts(noteCount) : NO_INTS;
    if (notes.present) notes.clear(noteCount);
  }
  return notes.present;
}

/** The notes must be open, as they must for scans to keep to the shortlist. */
export function shortlist(index: i32): void {
  notes[index % noteCount] |= 1;
}

export function keepToShortlist(keeps: bool): void {
  shortlistOnly = keeps;
}

/** @inline */
export function isScanned(index: i32): bool {
  return !shortlistOnly || (notes[index % noteCount] & 1) != 0;
}

/** A sample's deviation if it is over `aboveMm` or under `-belowMm`. Otherwise, any value between those. */
export function deviationIfBeyond(model: Model, member: Member, index: i32, aboveMm: f64, belowMm: f64): f64 {
  if (member.widthSlope != 0 || member.biasSlope != 0) return deviationAt(model, member, index);
  const note = openNotes(model) ? notes[index % noteCount] : 0;
  const shiftMm = model.shiftOf(member);
  settleWithin(min(aboveMm + shiftMm, belowMm - shiftMm) - abs(member.sizeMm) - 64 * model.noiseMm, note >> 1);
  const deviationMm = deviationAt(model, member, index);
  const triangle = endSettling();
  if (notes.present) notes[index % noteCount] = (triangle << 1) | (note & 1);
  return deviationMm;
}

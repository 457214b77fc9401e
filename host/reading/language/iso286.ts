// The tolerance classes of ISO 286, to 500 mm. All figures are micrometres. docs/verification.md says how they were checked.
import { GaugeError } from "../../common/errors.js";

/** Each step runs from above the one before, up to and including this size. */
const MAIN_STEPS_MM = [3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500];
// prettier-ignore
const FINE_STEPS_MM = [3, 6, 10, 14, 18, 24, 30, 40, 50, 65, 80, 100, 120, 140, 160, 180, 200, 225, 250, 280, 315, 355, 400, 450, 500];

/** A row has a figure for each main step, or for each fine one. */
type Rows = Record<string, number[] | undefined>;
const NONE = NaN;

/** IT12 to IT18 are ten times the grade that is five finer. */
const GRADES: Rows = {
  1: [0.8, 1, 1, 1.2, 1.5, 1.5, 2, 2.5, 3.5, 4.5, 6, 7, 8],
  2: [1.2, 1.5, 1.5, 2, 2.5, 2.5, 3, 4, 5, 7, 8, 9, 10],
  3: [2, 2.5, 2.5, 3, 4, 4, 5, 6, 8, 10, 12, 13, 15],
  4: [3, 4, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20],
  5: [4, 5, 6, 8, 9, 11, 13, 15, 18, 20, 23, 25, 27],
  6: [6, 8, 9, 11, 13, 16, 19, 22, 25, 29, 32, 36, 40],
  7: [10, 12, 15, 18, 21, 25, 30, 35, 40, 46, 52, 57, 63],
  8: [14, 18, 22, 27, 33, 39, 46, 54, 63, 72, 81, 89, 97],
  9: [25, 30, 36, 43, 52, 62, 74, 87, 100, 115, 130, 140, 155],
  10: [40, 48, 58, 70, 84, 100, 120, 140, 160, 185, 210, 230, 250],
  11: [60, 75, 90, 110, 130, 160, 190, 220, 250, 290, 320, 360, 400],
};
const COARSEST_GRADE = 18;

/** How far a shaft's upper limit lies below its size, and a hole's lower limit above it. */
// prettier-ignore
const CLEARANCES: Rows = {
  a: [270, 270, 280, 290, 290, 300, 300, 310, 320, 340, 360, 380, 410, 460, 520, 580, 660, 740, 820, 920, 1050, 1200, 1350, 1500, 1650],
  b: [140, 140, 150, 150, 150, 160, 160, 170, 180, 190, 200, 220, 240, 260, 280, 310, 340, 380, 420, 480, 540, 600, 680, 760, 840],
  c: [60, 70, 80, 95, 95, 110, 110, 120, 130, 140, 150, 170, 180, 200, 210, 230, 240, 260, 280, 300, 330, 360, 400, 440, 480],
  d: [20, 30, 40, 50, 65, 80, 100, 120, 145, 170, 190, 210, 230],
  e: [14, 20, 25, 32, 40, 50, 60, 72, 85, 100, 110, 125, 135],
  f: [6, 10, 13, 16, 20, 25, 30, 36, 43, 50, 56, 62, 68],
  g: [2, 4, 5, 6, 7, 9, 10, 12, 14, 15, 17, 18, 20],
  h: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
};

/** How far a shaft's lower limit lies above its size. */
// prettier-ignore
const INTERFERENCES: Rows = {
  k: [0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 5],
  m: [2, 4, 6, 7, 8, 9, 11, 13, 15, 17, 20, 21, 23],
  n: [4, 8, 10, 12, 15, 17, 20, 23, 27, 31, 34, 37, 40],
  p: [6, 12, 15, 18, 22, 26, 32, 37, 43, 50, 56, 62, 68],
  r: [10, 15, 19, 23, 23, 28, 28, 34, 34, 41, 43, 51, 54, 63, 65, 68, 77, 80, 84, 94, 98, 108, 114, 126, 132],
  s: [14, 19, 23, 28, 28, 35, 35, 43, 43, 53, 59, 71, 79, 92, 100, 108, 122, 130, 140, 158, 170, 190, 208, 232, 252],
  t: [NONE, NONE, NONE, NONE, NONE, NONE, 41, 48, 54, 66, 75, 91, 104, 122, 134, 146, 166, 180, 196, 218, 240, 268, 294, 330, 360],
  u: [18, 23, 28, 33, 33, 41, 48, 60, 70, 87, 102, 124, 144, 170, 190, 210, 236, 258, 284, 315, 350, 390, 435, 490, 540],
  x: [20, 28, 34, 40, 45, 54, 64, 80, 97, 122, 146, 178, 210, 248, 280, 310, 350, 385, 425, 475, 525, 590, 660, 740, 820],
  z: [26, 35, 42, 50, 60, 73, 88, 112, 136, 172, 210, 258, 310, 365, 415, 465, 520, 575, 640, 710, 790, 900, 1000, 1100, 1250],
};

/** These follow no rule: how far a shaft's lower limit lies below its size, and a hole's upper limit above it. */
const J_CLASSES: Rows = {
  j5: [2, 2, 2, 3, 4, 5, 7, 9, 11, 13, 16, 18, 20],
  j6: [2, 2, 2, 3, 4, 5, 7, 9, 11, 13, 16, 18, 20],
  j7: [4, 4, 5, 6, 8, 10, 12, 15, 18, 21, 26, 28, 32],
  J6: [2, 5, 5, 6, 8, 10, 13, 16, 18, 22, 25, 29, 33],
  J7: [4, 6, 8, 10, 12, 14, 18, 22, 26, 30, 36, 39, 43],
  J8: [6, 10, 12, 15, 20, 24, 28, 34, 41, 47, 55, 60, 66],
};

function lookUp(row: number[] | undefined, sizeMm: number): number {
  const steps = row?.length === FINE_STEPS_MM.length ? FINE_STEPS_MM : MAIN_STEPS_MM;
  return row?.[steps.findIndex((topMm) => sizeMm <= topMm)] ?? NONE;
}

function widthUm(grade: number, sizeMm: number): number {
  if (grade > COARSEST_GRADE) return NONE;
  return grade > 11 ? 10 * widthUm(grade - 5, sizeMm) : lookUp(GRADES[grade], sizeMm);
}

/** From K on, a fine hole is moved so that it fits a shaft h of the next finer grade as H fits the shaft of its letter. */
function holeUpperUm(letter: string, grade: number, sizeMm: number): number {
  const mirroredUm = -lookUp(INTERFERENCES[letter], sizeMm);
  if (grade < 3) return NONE;
  if (sizeMm <= 3) return mirroredUm;
  if (letter === "m" && grade === 6 && sizeMm > 250 && sizeMm <= 315) return -9;
  if (grade <= ("kmn".includes(letter) ? 8 : 7))
    return mirroredUm + widthUm(grade, sizeMm) - widthUm(grade - 1, sizeMm);
  return letter === "k" ? NONE : letter === "n" ? 0 : mirroredUm;
}

function lowerUm(letters: string, grade: number, sizeMm: number): number {
  const [letter, width] = [letters.toLowerCase(), widthUm(grade, sizeMm)];
  const isHole = letter !== letters;
  if (sizeMm <= 1 && (grade >= 14 || letter === "a" || letter === "b" || (letters === "N" && grade > 8))) return NONE;
  if (letter === "js") return letters === "jS" ? NONE : -width / 2;
  if (letter === "j") {
    const reachUm = lookUp(J_CLASSES[letters + grade], sizeMm);
    return isHole ? reachUm - width : -reachUm;
  }
  if (letter in CLEARANCES) {
    const clearanceUm = lookUp(CLEARANCES[letter], sizeMm);
    return isHole ? clearanceUm : -clearanceUm - width;
  }
  if (isHole) return holeUpperUm(letter, grade, sizeMm) - width;
  return letter === "k" && (grade < 4 || grade > 7) ? 0 : lookUp(INTERFERENCES[letter], sizeMm);
}

/** The lower and the upper deviation. Capitals mean a hole. */
export function deviationsUm(letters: string, grade: number, sizeMm: number): [number, number] {
  const lower = lowerUm(letters, grade, sizeMm);
  const upper = lower + widthUm(grade, sizeMm);
  if (Number.isFinite(upper)) return [lower + 0, upper + 0];
  throw new GaugeError(
    "plan",
    `${letters}${grade} at ${sizeMm} mm is not among the classes of ISO 286 that formgauge has confirmed.`,
    "Write its deviations instead, as in 25 +0.021/0.",
  );
}

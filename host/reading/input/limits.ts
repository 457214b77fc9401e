export { MAX_COORDINATE_MM, MAX_POINTS } from "../../common/limits.js";

const MEGABYTE = 1_000_000;

export const MAX_FILE_BYTES = 200 * MEGABYTE;
/** Blank rows and comments count too. */
export const MAX_LINES = 10_000_000;
/** Room for one row of a wide grid of heights. */
export const MAX_LINE_CHARACTERS = 100_000;
/** Titles and comments before the first row of numbers. Blank rows do not count. */
export const MAX_TITLE_ROWS = 1000;
/** About 28,000 turns. */
export const MAX_ANGLE_DEGREES = 1e7;

/** What the parts of a workbook that are read may unpack to, together. */
export const MAX_WORKBOOK_BYTES = 200 * MEGABYTE;
/** The same for each part that is not a sheet, such as the table of texts. */
export const MAX_WORKBOOK_PART_BYTES = 30 * MEGABYTE;
export const MAX_PLY_HEADER_BYTES = MEGABYTE;
export const MAX_XML_DEPTH = 100;
export const MAX_POINT_SETS = 100_000;

export const MAX_DXF_BYTES = 20 * MEGABYTE;
export const MAX_SPLINE_DEGREE = 25;
export const MAX_BLOCK_DEPTH = 32;
/** Of all blocks together, those within others too. */
export const MAX_BLOCK_COPIES = 200_000;
export const MAX_OUTLINE_VERTICES = 200_000;
export const MAX_TRIANGLES = 1_000_000;
export const MAX_SPINDLE_ERROR_BYTES = 10 * MEGABYTE;

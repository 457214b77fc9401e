/** The modifiers of ISO 14405-1. docs/sizes.md defines each. */
export const SIZE_MODIFIERS = [
  ...(["LP", "GG", "GX", "GN", "GC", "CC", "CA", "CV"] as const),
  ...(["SX", "SN", "SA", "SM", "SD", "SR", "SQ"] as const),
] as const;

export type SizeModifier = (typeof SIZE_MODIFIERS)[number];

/** Which size is held to the limits: one for both, the envelope requirement, or one for each. */
export type SizeRule = SizeModifier | "E" | { lower: SizeModifier; upper: SizeModifier };

/** These are no sizes but their scatter, so they have an upper limit of their own. */
export const isSpread = (rule?: SizeRule): boolean => rule === "SR" || rule === "SQ";

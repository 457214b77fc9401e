import { MAX_DECAY_HALVINGS } from "../limits";

/** e^−x for x ≥ 0, to about 1e-10. The standard library's version would cost 2 KiB of RAM for its table. */
export function decay(x: f64): f64 {
  if (!(x < 32)) return 0;
  let halvings = 0;
  for (; x > 0.0625 && halvings < MAX_DECAY_HALVINGS; halvings++) x *= 0.5;
  let value = 1 - x * (1 - x * (1.0 / 2 - x * (1.0 / 6 - x * (1.0 / 24 - x * (1.0 / 120 - x * (1.0 / 720))))));
  for (; halvings > 0; halvings--) value *= value;
  return value;
}

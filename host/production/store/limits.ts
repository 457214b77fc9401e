// Control limits that were frozen.
import { insertEvent, newEvent } from "./events.js";
import type { Characteristic, FrozenLimits } from "./records.js";
import { all, insert, type Work } from "./work.js";

/** By characteristic. */
export function* selectFrozenLimits(series: number): Work<Map<number, FrozenLimits>> {
  const rows = yield* all<{ id: number; limits: string }>(
    "SELECT id, limits FROM frozen_limits JOIN characteristics ON id = characteristic WHERE series = @series",
    { series },
  );
  return new Map(rows.map(({ id, limits }) => [id, JSON.parse(limits)]));
}

/** With null, they follow the parts again. Either way it is logged. */
export function* saveFrozenLimits({ id, series, name }: Characteristic, limits: FrozenLimits | null): Work<void> {
  yield* all("DELETE FROM frozen_limits WHERE characteristic = @id", { id });
  if (limits) yield* insert("frozen_limits", [{ characteristic: id, limits: JSON.stringify(limits) }]);
  const text = `${name}: control limits ${limits ? `frozen on ${limits.parts} parts` : "released"}`;
  yield* insertEvent(series, newEvent({ kind: "limits", text, source: "dashboard" }));
}

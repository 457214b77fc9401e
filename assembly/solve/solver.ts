// What both solvers work with. It lasts as long as its model, and there is one at a time.
import { MODEL_BYTES, Model } from "../geometry/model";
import { ROWS_PER_UNKNOWN } from "../limits";
import { Quadratic, openQuadratic } from "./quadratic";
import { Scan, openScan } from "./scan";
import { WorkingSet, openWorkingSet } from "./working-set";

/** @singleton */
@unmanaged
export class Solver {
  model: Model;
  rows: WorkingSet;
  program: Quadratic;
  scan: Scan;
}

/** A model that bounds no side needs no rows. The caller checks the arena for a refusal. */
export function openSolver(solver: Solver, withRows: bool): void {
  const most = solver.model.unknowns + 1;
  solver.rows = openWorkingSet(solver.model, withRows ? ROWS_PER_UNKNOWN * most : 0);
  solver.program = openQuadratic(solver.rows, most);
  solver.scan = openScan(solver.rows);
}

/** The one solver and its model. */
export function theSolver(): Solver {
  const solver = changetype<Solver>(memory.data(<i32>offsetof<Solver>(), 4));
  solver.model = changetype<Model>(memory.data(MODEL_BYTES, 8));
  return solver;
}

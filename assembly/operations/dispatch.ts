import { Op, Status } from "../../protocol/wire";
import { theSolver } from "../solve/solver";
import { analyse } from "./analyse";
import { associate, deviations, measure } from "./associate";
import { arealFilter, filter } from "./filter";
import { tallyValues, threeProbes } from "./gauge";
import { guess } from "./guess";
import { defineMember, defineModel, placeMember } from "./model";
import {
  copyColumn,
  defineSet,
  openColumn,
  rangeOfReadings,
  readBack,
  release,
  sealColumn,
  storeData,
  unfoldAngles,
} from "./store";
import { addTrend } from "./trend";
import { widthsOfLines } from "./widths";

export function runOperation(op: i32): Status {
  if (op == Op.Data) return storeData();
  if (op == Op.Column) return openColumn();
  if (op == Op.Seal) return sealColumn();
  if (op == Op.Copy) return copyColumn();
  if (op == Op.Angles) return unfoldAngles();
  if (op == Op.Set) return defineSet();
  if (op == Op.Release) return release();
  if (op == Op.Range) return rangeOfReadings();
  if (op == Op.Read) return readBack();
  if (op == Op.Filter) return filter();
  if (op == Op.AddTrend || op == Op.AddCircle) return addTrend(op == Op.AddCircle);
  if (op == Op.Guess) return guess(theSolver());
  if (op == Op.Model) return defineModel(theSolver());
  if (op == Op.Member) return defineMember(theSolver().model);
  if (op == Op.Associate) return associate(theSolver());
  if (op == Op.Measure) return measure(theSolver());
  if (op == Op.Deviations) return deviations(theSolver());
  if (FULL_BUILD) {
    if (op == Op.Tally) return tallyValues();
    if (op == Op.ThreeProbes) return threeProbes();
    if (op == Op.Place) return placeMember(theSolver().model);
    if (op == Op.ArealFilter) return arealFilter();
    if (op == Op.Analyse) return analyse();
    if (op == Op.Widths) return widthsOfLines();
  }
  return Status.Unsupported;
}

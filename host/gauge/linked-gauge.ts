// The library's gauge: each call is one job on a link.
import { Op, VerdictCode } from "../../protocol/wire.js";
import { separateSpindle } from "../metrology/preparation/separation.js";
import { ControllerJob } from "../device/controller/job.js";
import { HaltedByCheck, inspectPart } from "../metrology/evaluation/inspect.js";
import { evaluateOne, fitOne } from "../metrology/evaluation/single.js";
import { Logbook } from "../metrology/features/logbook.js";
import { parseSpecification } from "../reading/language/parse.js";
import { checkSpecification } from "../reading/language/rules.js";
import { ShortReply } from "../device/link/packets.js";
import { AGAIN, type Link } from "../device/link/link.js";
import { GaugeError } from "../common/errors.js";
import type {
  ControllerInfo,
  EvaluateOptions,
  FitOptions,
  Gauge,
  InspectOptions,
  LivePart,
  SeparateOptions,
  SeparationMethod,
} from "../common/types/gauge.js";
import type { FeatureType, Plan } from "../common/types/plan.js";
import type { ProbeData } from "../common/types/probe-data.js";
import type {
  ControllerReport,
  EvaluateResult,
  FitResult,
  InspectResult,
  RefusedCheck,
  SeparateResult,
  Verdict,
} from "../common/types/results.js";
import type { Specification } from "../common/types/specification.js";
import { type ReadingCounts, TurningPart } from "./turning-part.js";

/** An undecided part must not ship, so it shows as a fail. */
const VERDICT_CODES: Record<Verdict, VerdictCode> = {
  pass: VerdictCode.Pass,
  fail: VerdictCode.Fail,
  undecided: VerdictCode.Fail,
};

/** `setAside` holds the checks whose refusal halted an earlier attempt. */
type Computation<T> = (job: ControllerJob, setAside: ReadonlyMap<number, RefusedCheck>) => Promise<T>;

type Reported<T> = T & { controller: ControllerReport };

interface JobOptions<T> extends Pick<InspectOptions, "onProgress" | "trial"> {
  beforeVerdict?: (result: Reported<T>) => void | Promise<void>;
}

const codeOf = (result: object): VerdictCode =>
  "verdict" in result ? VERDICT_CODES[result.verdict as Verdict] : VerdictCode.None;

const isLack = (error: unknown): error is GaugeError => error instanceof GaugeError && error.code === "capacity";

/** Older firmware refuses the question, which leaves the job open. */
async function peakOf(job: ControllerJob): Promise<Pick<ControllerReport, "peakBytes">> {
  try {
    return { peakBytes: (await job.ask(Op.Peak)).word() };
  } catch (error) {
    if (isLack(error)) return {};
    throw error;
  }
}

export class LinkedGauge implements Gauge {
  /** Each live feature's count of readings in the last part, which sizes its column in the next. */
  private readonly readingCounts: ReadingCounts = new Map();
  private lastIndicator?: { text: string; specification: Specification };

  constructor(
    private readonly link: Link,
    private readonly spare?: Link,
  ) {}

  async evaluate(
    spec: string | Specification,
    data: ProbeData,
    options: EvaluateOptions = {},
  ): Promise<EvaluateResult> {
    const specification = typeof spec === "string" ? this.parsed(spec) : (checkSpecification(spec), spec);
    const { onProgress, trial } = options;
    return this.run(
      (job) => evaluateOne(job, specification, data, options),
      () => ({ onProgress, trial }),
    );
  }

  fit(type: FeatureType, data: ProbeData, options: FitOptions = {}): Promise<FitResult> {
    return this.run((job) => fitOne(job, type, data, options));
  }

  inspect(plan: Plan, options: InspectOptions = {}): Promise<InspectResult> {
    return this.run(
      (job, setAside) => inspectPart(job, plan, options, setAside),
      () => options,
    );
  }

  separate(method: SeparationMethod, traces: ProbeData[], options: SeparateOptions = {}): Promise<SeparateResult> {
    return this.run((job) => separateSpindle(new Logbook(job), method, traces, options));
  }

  startPart(): LivePart {
    return new TurningPart(this.readingCounts, (part) =>
      this.run(
        (job, setAside) => inspectPart(job, part.order.plan, part.order.options, setAside),
        () => part.order.options,
        part,
      ),
    );
  }

  info(): Promise<ControllerInfo> {
    return this.link.info();
  }

  async close(): Promise<void> {
    await Promise.all([this.link.close(), this.spare?.close()]);
  }

  /** A gauge mostly evaluates one indicator part after part. */
  private parsed(text: string): Specification {
    if (this.lastIndicator?.text !== text) this.lastIndicator = { text, specification: parseSpecification(text) };
    return this.lastIndicator.specification;
  }

  /** A `turning` part sends its readings first, in every attempt, and has its options only once it is finished. */
  private run<T extends object>(
    compute: Computation<T>,
    optionsOf: () => JobOptions<T> = () => ({}),
    turning?: TurningPart,
  ): Promise<Reported<T>> {
    // Once the caller has seen a result, a lost job is run again only to set the pins.
    let seen: Reported<T> | undefined;
    const setAside = new Map<number, RefusedCheck>();
    let frugal = false;
    return this.link.run<Reported<T>>(async (exchange, info) => {
      const job = new ControllerJob(exchange, info, frugal);
      let streamed = false;
      try {
        if (turning && !seen) streamed = await turning.streamTo(job);
        const { onProgress, trial, beforeVerdict } = optionsOf();
        exchange.onProgress = onProgress;
        if (!seen) {
          const { result, controller } = await this.compute(
            job,
            (on) => compute(on, setAside),
            streamed ? undefined : this.spare,
          );
          if (!beforeVerdict && !controller && !trial)
            return { ...result, controller: await job.report(codeOf(result)) };
          seen = {
            ...result,
            controller: controller ?? { ...(await job.report()), ...(trial && (await peakOf(job))) },
          };
          await beforeVerdict?.(seen);
          // A refusal may have halted the controller's job, so a fallback's verdict goes to the pins in a new one.
          if (controller) return AGAIN;
        }
        await job.report(trial ? VerdictCode.None : codeOf(seen));
        return seen;
      } catch (error) {
        // What was kept for later may be what leaves no room, and only one check at a time shows which halts the job.
        if (!frugal && !seen && (job.wasCrowded || (error instanceof HaltedByCheck && job.hasMingled))) {
          frugal = true;
          return AGAIN;
        }
        // Readings that were sent ahead may leave no room too.
        if (streamed && !seen && isLack(error)) return AGAIN;
        if (error instanceof HaltedByCheck) {
          setAside.set(error.position, error.refused);
          return AGAIN;
        }
        // The busy pin falls now rather than when the board gives the job up.
        await job.report(VerdictCode.None).catch(() => {});
        if (error instanceof ShortReply)
          throw new GaugeError("link", "The controller's reply is incomplete.", "Flash this release's firmware.");
        throw error;
      }
    });
  }

  private async compute<T>(
    job: ControllerJob,
    compute: (job: ControllerJob) => Promise<T>,
    spare: Link | undefined,
  ): Promise<{ result: T; controller?: ControllerReport }> {
    try {
      return { result: await compute(job) };
    } catch (error) {
      if (!spare || !isLack(error) || job.wasCrowded) throw error;
      // The last part's verdict must have left the pins before this process gets too busy to send.
      await job.report().catch(() => {});
      return spare.run(async (exchange, info) => {
        const spareJob = new ControllerJob(exchange, info, true);
        const result = await compute(spareJob);
        return { result, controller: { ...(await spareJob.report(VerdictCode.None)), fallback: error.reason } };
      });
    }
  }
}

import type { IncomingMessage, ServerResponse } from "node:http";
import type { z } from "zod";
import { GaugeError } from "../../common/errors.js";

export class HttpError extends GaugeError {
  constructor(
    readonly status: number,
    reason: string,
    remedy: string,
  ) {
    super("usage", reason, remedy);
  }
}

export function send(response: ServerResponse, type: string, body: string | Buffer, status = 200): void {
  response.writeHead(status, { "content-type": `${type}; charset=utf-8` }).end(body);
}

export function sendJson(response: ServerResponse, value: unknown, status = 200): void {
  send(response, "application/json", JSON.stringify(value), status);
}

export async function readBody(request: IncomingMessage, limitBytes: number): Promise<Buffer> {
  const tooLarge = new HttpError(
    413,
    `The request is over ${limitBytes / 1000} kB.`,
    "Use the command line for large files.",
  );
  if (Number(request.headers["content-length"]) > limitBytes) throw tooLarge;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    if ((size += chunk.length) > limitBytes) throw tooLarge;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export function validated<Value>(schema: z.ZodType<Value>, input: unknown): Value {
  const { data, error } = schema.safeParse(input);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new HttpError(400, `${path.join(".") || "The request"}: ${message}.`, "See docs/station-interfaces.md.");
}

/** An empty body is an empty object. */
export async function readJson<Value>(request: IncomingMessage, schema: z.ZodType<Value>): Promise<Value> {
  const text = (await readBody(request, 4000)).toString();
  let value: unknown;
  try {
    value = JSON.parse(text || "{}");
  } catch {
    throw new HttpError(400, "The body is not JSON.", "Send a JSON object, or nothing.");
  }
  return validated(schema, value);
}

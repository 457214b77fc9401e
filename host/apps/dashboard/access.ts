// Who may use the dashboard. Host stops a foreign name that was pointed at this computer, Origin stops another site's
// page in the operator's browser, and the token stops everyone else.
import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";
import type { Address } from "../../common/address.js";
import { GaugeError } from "../../common/errors.js";
import { isLoopback } from "../../production/station/listening.js";
import type { Permission } from "./api.js";
import { HttpError } from "./http.js";

const TOKEN = /^[\w.~+/=-]{16,512}$/;
/** The longest that browsers keep a cookie. */
const COOKIE_SECONDS = 400 * 86_400;

export interface AccessOptions {
  address: Address;
  token?: string;
  /** Lets its holder look, and do nothing. */
  viewerToken?: string;
  /** Further names by which browsers reach this computer. */
  hosts?: string[];
}

function digest(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}

export class Access {
  readonly address: Address;
  private readonly token?: string;
  private readonly viewerToken?: string;
  private readonly names: string[];

  constructor({ address, token, viewerToken, hosts = [] }: AccessOptions) {
    const remedy = "Set FORMGAUGE_TOKEN, or give --token: 16 or more letters and digits.";
    if (token === undefined && (!isLoopback(address.host) || hosts.length > 0)) {
      throw new GaugeError("usage", "HTTP beyond loopback needs a token.", remedy);
    }
    if (token !== undefined && !TOKEN.test(token)) throw new GaugeError("usage", "The token is not usable.", remedy);
    if (viewerToken !== undefined && (token === undefined || viewerToken === token || !TOKEN.test(viewerToken))) {
      const advice = "Set FORMGAUGE_TOKEN and FORMGAUGE_VIEWER_TOKEN to two texts of 16 or more letters and digits.";
      throw new GaugeError("usage", "The viewer's token is not usable, or has no other token beside it.", advice);
    }
    [this.address, this.token, this.viewerToken] = [address, token, viewerToken];
    const own = isLoopback(address.host) ? [] : [address.host, hostname(), `${hostname()}.local`];
    this.names = [...own, ...hosts].map((name) => name.toLowerCase());
  }

  checkSender({ headers, method }: IncomingMessage): void {
    const host = headers.host?.toLowerCase() ?? "";
    const name = /^(?:\[(.+)\]|([^:]+))(?::\d+)?$/.exec(host)?.slice(1).join("") ?? "";
    if (!isLoopback(name) && !this.names.includes(name) && (isLoopback(this.address.host) || !isIP(name))) {
      throw new HttpError(403, "This is not one of the station's names.", "Use its IP address, or give --allow-host.");
    }
    const foreignOrigin = headers.origin !== undefined && headers.origin.replace(/^https?:\/\//, "") !== host;
    const foreignSite = /^(cross|same)-site$/.test(String(headers["sec-fetch-site"]));
    const followsLink = method === "GET" && headers["sec-fetch-dest"] === "document";
    if (foreignOrigin || (foreignSite && !followsLink)) {
      throw new HttpError(403, "The request comes from another site's page.", "Open the dashboard itself.");
    }
  }

  /** A viewer is held to GET and HEAD, so no route that changes anything may use those. */
  checkToken(request: IncomingMessage): Permission {
    const bearer = /^Bearer (.+)$/i.exec(request.headers.authorization ?? "")?.[1];
    const prefix = `${this.cookieName(request)}=`;
    const cookie = request.headers.cookie?.split(/; */).find((entry) => entry.startsWith(prefix));
    const permission = this.permissionOf(bearer ?? cookie?.slice(prefix.length));
    if (permission.mayOperate || request.method === "GET" || request.method === "HEAD") return permission;
    throw new HttpError(403, "This token may only look.", "Use the operator's token.");
  }

  /** The cookie for a browser that has brought the token in its address. */
  signIn(request: IncomingMessage, token: string): string {
    // An address's query reads "+" as a space.
    const brought = token.replaceAll(" ", "+");
    this.permissionOf(brought);
    return `${this.cookieName(request)}=${this.token === undefined ? "" : brought}; Path=/; Max-Age=${COOKIE_SECONDS}; HttpOnly; SameSite=Lax`;
  }

  /** Cookies ignore ports, and one computer may run several stations. */
  private cookieName({ socket }: IncomingMessage): string {
    return `formgauge-${socket.localPort}`;
  }

  private permissionOf(token = ""): Permission {
    const matches = (known: string): boolean => timingSafeEqual(digest(token), digest(known));
    if (this.token === undefined || matches(this.token)) return { mayOperate: true };
    if (this.viewerToken !== undefined && matches(this.viewerToken)) return { mayOperate: false };
    throw new HttpError(401, "The token is missing or wrong.", "Open /?token=TOKEN, or send it as a Bearer token.");
  }
}

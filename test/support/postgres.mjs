// A PostgreSQL server of a test's or a benchmark's own, on loopback, with its files and its socket in a new folder.
import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import pg from "pg";

const DEBIAN = "/usr/lib/postgresql";
const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((one, other) => other - one) : [];
const folders = [...versions.map((version) => join(DEBIAN, version, "bin")), ...process.env.PATH.split(delimiter)];

/** The folder of the server's programs, if they are installed. */
export const POSTGRES = folders.find((folder) =>
  ["initdb", "postgres"].every((name) => existsSync(join(folder, name))),
);
export const PASSWORD = "s3cret/w@rd";

/** The server refuses to run as root. */
function serverUser() {
  const id = (flag) => Number(execFileSync("id", [flag, "nobody"]));
  return process.getuid?.() === 0 ? { uid: id("-u"), gid: id("-g") } : {};
}

export async function startPostgres(port, settings = {}) {
  const folder = mkdtempSync(join(tmpdir(), "formgauge-pg-"));
  const options = { ...serverUser(), cwd: folder, env: { LC_ALL: "C" } };
  if (options.uid) chownSync(folder, options.uid, options.gid);
  writeFileSync(join(folder, "password"), PASSWORD, { mode: 0o644 });
  const initial = ["-D", "data", "-U", "plant", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--no-sync"];
  await promisify(execFile)(join(POSTGRES, "initdb"), initial, options);
  const flags = Object.entries({ listen_addresses: "127.0.0.1", port, unix_socket_directories: folder, ...settings });
  let [child, closed, databases] = [undefined, undefined, 0];
  const server = {
    url: (name) => `postgres://plant:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}/${name}`,
    async start() {
      child = spawn(join(POSTGRES, "postgres"), ["-D", "data", ...flags.map((flag) => `--${flag.join("=")}`)], options);
      closed = once(child, "close");
      const log = [];
      await new Promise((resolve, reject) => {
        createInterface(child.stderr).on("line", (line) => (/ready to accept/.test(line) ? resolve() : log.push(line)));
        closed.then(() => reject(new Error(log.join("\n"))));
      });
    },
    /** With no checkpoint, as in a crash: the next start replays its log. */
    async crash() {
      child.kill("SIGQUIT");
      await closed;
    },
    /** Resolves to the URL of a new, empty one. */
    async newDatabase(more = "") {
      const name = `plant${++databases}`;
      await runSql(server.url("postgres"), `CREATE DATABASE ${name} ${more}`);
      return server.url(name);
    },
    async remove() {
      await server.crash();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await server.start();
  return server;
}

/** As another program would. */
export async function runSql(url, sql) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

// Keeps the fields of each struct whose doc comment ends in `@singleton` in WebAssembly globals. A global is read in two
// bytes of code and needs no bounds check, where a field takes five or six, and the optimiser then drops the pointers.
// Such a struct has one instance, and nothing may reach its fields by their address. Its tail stays in memory.
// WAMR spends about 60 bytes of RAM on each global, so a struct whose fields are seldom used is better left unmarked.
import { NodeKind, Parser } from "assemblyscript";
import { Transform } from "assemblyscript/transform";

const textOf = ({ range }) => range.toString();
const isField = ({ kind }) => kind === NodeKind.FieldDeclaration;

function isSingleton({ kind, range }) {
  return kind === NodeKind.ClassDeclaration && /@singleton\s*\*\/\s*$/.test(range.source.text.slice(0, range.start));
}

function requireOneInstance(struct, sources) {
  const name = textOf(struct.name);
  const count = sources.flatMap(({ text }) => text.split(`changetype<${name}>(`).slice(1)).length;
  if (count !== 1) throw new Error(`${name} is marked @singleton, but ${count} places make one.`);
}

/** The struct's globals, and a class of the members that replace its fields. `memory.data` refuses an empty struct. */
function standInsFor(struct) {
  const fields = struct.members.filter(isField).map((field) => {
    const [name, type] = [textOf(field.name), textOf(field.type)];
    return { name, type, global: `${textOf(struct.name)}$${name}` };
  });
  const declare = ({ type, global }) =>
    `let ${global}: ${type} = ${/^[A-Z]/.test(type) ? `changetype<${type}>(0)` : 0};`;
  const access = ({ name, type, global }) => `
    @inline get ${name}(): ${type} { return ${global}; }
    @inline set ${name}(value: ${type}) { ${global} = value; }`;
  const parser = new Parser();
  const text = `${fields.map(declare).join("")} class StandIn { filler: u8; ${fields.map(access).join("")} }`;
  parser.parseFile(text, struct.range.source.normalizedPath, false);
  const { statements } = parser.sources[0];
  return { globals: statements.slice(0, -1), members: statements.at(-1).members };
}

export default class LowerSingletons extends Transform {
  afterParse(parser) {
    for (const { statements } of parser.sources) {
      for (const struct of statements.filter(isSingleton)) {
        requireOneInstance(struct, parser.sources);
        const { globals, members } = standInsFor(struct);
        struct.members = [...members, ...struct.members.filter((member) => !isField(member))];
        statements.unshift(...globals);
      }
    }
  }
}

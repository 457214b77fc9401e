// Inlines each function whose doc comment ends in `@inline`. An interpreter pays dearly for a call in a hot loop, the
// optimiser's own limits either miss these or overflow 40 KiB, and the linter cannot parse a decorator on a function.
import { Node, NodeKind } from "assemblyscript";
import { Transform } from "assemblyscript/transform";

export default class InlineMarked extends Transform {
  afterParse(parser) {
    for (const { statements, text } of parser.sources) {
      for (const statement of statements.filter(({ kind }) => kind === NodeKind.FunctionDeclaration)) {
        const { range } = statement;
        if (!/@inline\s*\*\/\s*$/.test(text.slice(Math.max(range.start - 20, 0), range.start))) continue;
        statement.decorators = [Node.createDecorator(Node.createIdentifierExpression("inline", range), null, range)];
      }
    }
  }
}

/**
 * Writes the TypeScript side of everything the two languages must agree on, from the compiled
 * AssemblyScript program: record layouts, exported enums, kernel names and export signatures.
 */
import {
  type Class,
  CommonFlags,
  DecoratorFlags,
  type Element,
  ElementKind,
  type Enum,
  type EnumValue,
  type FunctionPrototype,
  type Program,
  type PropertyPrototype,
} from 'assemblyscript';

/** A field is its byte offset, plus 1 when it is an f64 and 2 when it is an i32 (offsets are multiples of 4). */
function layout(record: Class): string {
  const fields = [...(record.members?.values() ?? [])].flatMap((member) => {
    const field = member.kind === ElementKind.PropertyPrototype ? (member as PropertyPrototype).instance : null;
    if (!field?.isField) return [];
    const tag = field.type.isFloatValue ? 1 : field.type.isSignedIntegerValue ? 2 : 0;
    if (field.type.byteSize !== (tag === 1 ? 8 : 4)) {
      throw new Error(`${record.name}.${field.name}: a record field must be an f64, i32, u32, usize or record`);
    }
    return [`${field.name}: ${field.memoryOffset + tag}`];
  });
  const bytes = Math.ceil(record.nextMemoryOffset / 8) * 8;
  return `export const ${record.name}Layout = { bytes: ${bytes}, fields: { ${fields.join(', ')} } };`;
}

/** Members count up from zero. */
function enumeration({ name, members }: Enum): string {
  const values = [...(members?.values() ?? [])].map((member, index) => {
    if ((member as EnumValue).valueNode) throw new Error(`${name}.${member.name}: leave the value out`);
    return `${member.name}: ${index}`;
  });
  return `export const ${name} = { ${values.join(', ')} } as const;`;
}

function signature(name: string, { functionTypeNode }: FunctionPrototype): string {
  const parameters = functionTypeNode.parameters.map((parameter) => `${parameter.name.text}: number`);
  const result = functionTypeNode.returnType.range.toString() === 'void' ? 'void' : 'number';
  return `  ${name}(${parameters.join(', ')}): ${result};`;
}

export function bindings(program: Program): string {
  const ours = (element: Element): boolean => element.internalName.startsWith('assembly/');
  const lines = ['// Generated from assembly/ by tools/bindings.ts.'];
  for (const element of program.instancesByName.values()) {
    if (element.kind === ElementKind.Class && ours(element) && element.hasDecorator(DecoratorFlags.Unmanaged)) {
      lines.push(layout(element as Class));
    }
  }
  for (const element of new Set(program.elementsByName.values())) {
    if (element.kind === ElementKind.Enum && ours(element) && element.is(CommonFlags.Export)) {
      lines.push(enumeration(element as Enum));
    }
  }
  const functions: string[] = [];
  const kernels: string[] = [];
  const exported = new Set<string>();
  const files = [program.filesByName.get('assembly/index')];
  for (const file of files) {
    files.push(...(file?.exportsStar ?? []));
    for (const [name, element] of file?.exports ?? []) {
      if (exported.has(name)) throw new Error(`assembly/index.ts exports ${name} twice`);
      exported.add(name);
      if (element.kind === ElementKind.FunctionPrototype) functions.push(signature(name, element as FunctionPrototype));
      if (element.kind === ElementKind.Global) kernels.push(`'${name}'`);
    }
  }
  lines.push(`export type KernelName = ${kernels.join(' | ') || 'never'};`);
  lines.push('export interface Exports {', ...functions, '}', '');
  return lines.join('\n');
}

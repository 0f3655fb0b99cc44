/** Compiles assembly/ to an optimised binary and its TypeScript bindings. */
import type { Program } from 'assemblyscript';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';
import { bindings } from './bindings.js';
import { rotateLoops } from './rotate.js';

/**
 * Binaryen's -O3, which inlines small helpers, but leaves a function with a loop where it is. The compiler's own
 * -O3 copies those into every caller, which makes the binary a fifth larger and the build several times slower.
 */
function optimise(module: binaryen.Module): void {
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(12);
  binaryen.setFlexibleInlineMaxSize(70);
  binaryen.setOneCallerInlineMaxSize(200);
  binaryen.setAllowInliningFunctionsWithLoops(false);
  // With `memoryBase` at 1024, a small constant added to a pointer can move into the load or store.
  binaryen.setLowMemoryUnused(true);
  binaryen.setDebugInfo(false);
  module.optimize();
}

export async function compile(): Promise<{ binary: Uint8Array; bindings: string }> {
  const output = { binary: new Uint8Array() as Uint8Array, bindings: '' };
  class Finish {
    /** The compiler sets it. */
    declare program: Program;

    afterParse(): void {
      // Picks the standard library's exp and log that need no tables, without running the compiler's optimiser.
      this.program.options.shrinkLevelHint = 1;
      rotateLoops(this.program.sources);
    }

    afterCompile(module: binaryen.Module): void {
      output.bindings = bindings(this.program);
      if (!module.validate()) throw new Error('the compiler produced an invalid module');
      optimise(module);
      output.binary = module.emitBinary();
    }
  }
  const { error } = await asc.main(['--noEmit'], { stderr: process.stderr, transforms: [Finish as never] });
  if (error) throw error;
  return output;
}

// The record behind every operator and linear map. src/wasm/install.ts writes it from a description.

/** A parameter that is one number for all coordinates (stored twice, mask 0) or one for each (mask all ones). */
@unmanaged
export class Each {
  values: usize;
  mask: usize;

  get(at: usize): f64 {
    return load<f64>(this.values + (at & this.mask));
  }

  get2(at: usize): v128 {
    return v128.load(this.values + (at & this.mask));
  }
}

/** A header, followed by one 8-byte slot for each entry of the description's `args`. */
@unmanaged
export class Kernel {
  /** Index of the kernel's function in the Wasm table. */
  code: u32;
  /** Length of an operator's argument; number of rows of a map. */
  size: i32;
  /** Number of columns of a map. */
  cols: i32;
  /** Number of slots. */
  count: i32;

  slot(index: i32): usize {
    return changetype<usize>(this) + offsetof<Kernel>() + ((<usize>index) << 3);
  }

  number(index: i32): f64 {
    return load<f64>(this.slot(index));
  }

  each(index: i32): Each {
    return changetype<Each>(this.slot(index));
  }

  /** The address of an array or of scratch space; for a callback, its handle. */
  pointer(index: i32): usize {
    return load<usize>(this.slot(index));
  }

  /** The number of entries of an array. */
  length(index: i32): i32 {
    return load<i32>(this.slot(index), 4);
  }

  /** A nested operator or map. */
  child(index: i32): Kernel {
    return changetype<Kernel>(this.pointer(index));
  }
}

// The vector operations that the kernel uses, in plain integers, for a CPU on which V8 has no SIMD.
// The build compiles the kernel a second time, with these names in place of AssemblyScript's own.
//
// A vector is the address of two words. Each operation is inlined, so that each place of use has
// 16 bytes of its own for its result. A result thus lasts until that place is passed again.

// biome-ignore-all lint/complexity/noStaticOnlyClass: the names must be those of the built-in namespaces

const ONES: u64 = (u64(0x01010101) << 32) | 0x01010101;
const TOPS: u64 = ONES << 7;

@unmanaged
export class v128 {
  low: u64;
  high: u64;

  @inline static load(address: usize, offset: usize = 0): v128 {
    return vector(load<u64>(address + offset), load<u64>(address + offset, 8));
  }
  @inline static load8_splat(address: usize, offset: usize = 0): v128 {
    return i8x16.splat(load<i8>(address + offset));
  }
  @inline static store(address: usize, a: v128, offset: usize = 0): void {
    store<u64>(address + offset, a.low);
    store<u64>(address + offset, a.high, 8);
  }
  @inline static and(a: v128, b: v128): v128 {
    return vector(a.low & b.low, a.high & b.high);
  }
  @inline static andnot(a: v128, b: v128): v128 {
    return vector(a.low & ~b.low, a.high & ~b.high);
  }
  @inline static or(a: v128, b: v128): v128 {
    return vector(a.low | b.low, a.high | b.high);
  }
  @inline static xor(a: v128, b: v128): v128 {
    return vector(a.low ^ b.low, a.high ^ b.high);
  }
  @inline static any_true(a: v128): bool {
    return (a.low | a.high) !== 0;
  }
}

export class i8x16 {
  @inline static splat(byte: i8): v128 {
    return vector(ONES * u8(byte), ONES * u8(byte));
  }
  @inline static add(a: v128, b: v128): v128 {
    return vector(sum(a.low, b.low), sum(a.high, b.high));
  }
  @inline static sub(a: v128, b: v128): v128 {
    return vector(difference(a.low, b.low), difference(a.high, b.high));
  }
  @inline static sub_sat_u(a: v128, b: v128): v128 {
    return i8x16.sub(a, i8x16.min_u(a, b));
  }
  @inline static min_u(a: v128, b: v128): v128 {
    return v128.xor(b, v128.and(v128.xor(a, b), i8x16.lt_u(a, b)));
  }
  @inline static eq(a: v128, b: v128): v128 {
    return vector(whereZero(a.low ^ b.low), whereZero(a.high ^ b.high));
  }
  @inline static lt_u(a: v128, b: v128): v128 {
    return vector(whereLess(a.low, b.low), whereLess(a.high, b.high));
  }
  @inline static le_u(a: v128, b: v128): v128 {
    return vector(~whereLess(b.low, a.low), ~whereLess(b.high, a.high));
  }
  @inline static lt_s(a: v128, b: v128): v128 {
    return vector(whereLess(a.low ^ TOPS, b.low ^ TOPS), whereLess(a.high ^ TOPS, b.high ^ TOPS));
  }
  @inline static swizzle(table: v128, indices: v128): v128 {
    return vector(lookUp(table, indices.low), lookUp(table, indices.high));
  }
  @inline static bitmask(a: v128): i32 {
    return topBits(a.low) | (topBits(a.high) << 8);
  }
}

export class i16x8 {
  @inline static shr_u(a: v128, count: i32): v128 {
    const kept = u64(0xffff >> count) * pair(0x10001, 0x10001);
    return vector((a.low >> count) & kept, (a.high >> count) & kept);
  }
}

export class i32x4 {
  @inline static splat(value: i32): v128 {
    return vector(pair(value, value), pair(value, value));
  }
  @inline static shr_s(a: v128, count: i32): v128 {
    return vector(
      pair(i32(a.low) >> count, i32(a.low >> 32) >> count),
      pair(i32(a.high) >> count, i32(a.high >> 32) >> count),
    );
  }
}

function vector(low: u64, high: u64): v128 {
  const result = changetype<v128>(memory.data(16, 8));
  result.low = low;
  result.high = high;
  return result;
}

function pair(low: i32, high: i32): u64 {
  return u64(u32(low)) | (u64(u32(high)) << 32);
}

/** Top bits are kept out of the sum, so that no carry reaches the next byte: f0 + 20 is (70 + 20) ^ 80. */
function sum(a: u64, b: u64): u64 {
  return ((a & ~TOPS) + (b & ~TOPS)) ^ ((a ^ b) & TOPS);
}

function difference(a: u64, b: u64): u64 {
  return ((a | TOPS) - (b & ~TOPS)) ^ ((a ^ ~b) & TOPS);
}

/** ff for each byte whose top bit is set, and 00 for the others. */
function spread(bits: u64): u64 {
  return ((bits & TOPS) >> 7) * 0xff;
}

/** Adding 7f to the low seven bits sets the top bit, unless they are all 0. */
function whereZero(a: u64): u64 {
  return spread(~(((a & ~TOPS) + ~TOPS) | a));
}

/** The top bit of b decides where the two differ, and else that of their difference. */
function whereLess(a: u64, b: u64): u64 {
  return spread((~a & b) | (~(a ^ b) & difference(a, b)));
}

/** The product moves bit 0 to 56, bit 8 to 57, and so on up to bit 56, which goes to 63. */
function topBits(a: u64): i32 {
  return i32((((a & TOPS) >> 7) * pair(0x10204080, 0x01020408)) >> 56);
}

function lookUp(table: v128, indices: u64): u64 {
  let found: u64 = 0;
  for (let shift: u64 = 0; shift < 64; shift += 8) {
    const index = u8(indices >> shift);
    if (index < 16) found |= u64(load<u8>(changetype<usize>(table) + index)) << shift;
  }
  return found;
}

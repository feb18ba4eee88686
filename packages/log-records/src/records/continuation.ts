// Which lines continue the record above them. The scanner applies these rules as a table.

import {
  KIND_BLANK,
  KIND_CRASH,
  KIND_DETAIL,
  KIND_HEADERLESS,
  KIND_INDENTED,
  KIND_MASK,
  KIND_TEXT,
  LEVEL_ERROR,
  LEVEL_MASK,
  OPENS,
} from "../line-code.ts";
import { STEP_PARTIAL, STEP_STATE } from "../scanner/layout.ts";

// What stands above the next line of a stream. STEP_PARTIAL can be added to any of them.
const NOTHING = 0;
const TEXT = 1;
const TEXT_ERROR = 2;
/** A record that only indented lines continue. */
const CLOSED = 3;

function continues(above: number, kind: number): boolean {
  if (above & STEP_PARTIAL || kind === KIND_BLANK) return true;
  if (kind === KIND_INDENTED) return above !== NOTHING;
  if (kind === KIND_CRASH) return above === TEXT_ERROR;
  const isUnderText = above === TEXT || above === TEXT_ERROR;
  return isUnderText && (kind === KIND_HEADERLESS || kind === KIND_DETAIL);
}

function step(above: number, kind: number, level: number): number {
  if (continues(above, kind)) return above & ~STEP_PARTIAL;
  if (kind !== KIND_TEXT && kind !== KIND_CRASH && kind !== KIND_DETAIL) return OPENS | CLOSED;
  return OPENS | (level >= LEVEL_ERROR ? TEXT_ERROR : TEXT);
}

/** The table is indexed by the state above, and then six bits of kind and level. */
export function fillSteps(steps: Uint16Array): void {
  for (let index = 0; index < (STEP_STATE + 1) << 6; index++) {
    steps[index] = step(index >> 6, index & KIND_MASK, index & LEVEL_MASK);
  }
}

import type { Output } from "@pipewright/cli-kit";
import type { Piece } from "@pipewright/log-records";

export function createRawPrinter(out: Output, withFilename: boolean): (piece: Piece) => void {
  return ({ record, from, to }) => {
    for (let index = from; index < to; index++) {
      if (withFilename) out.text(`${record.origin.name}:`);
      out.text(record.shownLine(index), "latin1");
    }
  };
}

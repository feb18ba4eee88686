import { scratch } from "../../../test/support/tools.ts";

export const SPOOL = ".local/state/pipewright/spool";

export function sender(files) {
  const box = scratch(files);
  return {
    ...box,
    send: (input, ...args) =>
      box.finish("send-alert", ["--retry-delay", "1ms", ...args], { input }),
  };
}

export const textsOf = (site) =>
  site.accepted().flatMap(({ records }) => records.map(({ text }) => text));

/** A line of check-health. */
export function checkLine(name, status, event = null) {
  const level = status === "up" ? "info" : "error";
  return `${JSON.stringify({ time: new Date(), level, message: `${name} is ${status}`, name, url: "http://a/", status, event })}\n`;
}

import { html } from "@pipewright/cli-kit";

export const STYLE = html`<style>
:root { color-scheme: light dark; --text: #1c2024; --dim: #5f6670; --line: #dfe2e6; --page: #fff;
  --fatal: #9c2bad; --error: #d1242f; --warn: #a86a00; --info: #2a7e3b; --debug: #3f76c9; }
@media (prefers-color-scheme: dark) {
  :root { --text: #e6e8eb; --dim: #9aa1ab; --line: #33383f; --page: #16181b;
    --fatal: #d68cf0; --error: #ff7b72; --warn: #e3b341; --info: #56c271; --debug: #6ea8fe; }
}
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; background: var(--page);
  color: var(--text); font: 15px/1.45 system-ui, sans-serif; }
h1 { margin: 0 0 .4rem; font-size: 1.6rem; }
h2 { margin: 2rem 0 .5rem; font-size: 1.1rem; }
p { margin: .15rem 0; overflow-wrap: anywhere; }
section { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .35rem .6rem; text-align: right; vertical-align: baseline; white-space: nowrap;
  font-variant-numeric: tabular-nums; }
th { color: var(--dim); font-weight: normal; }
.ruled td { border-top: 1px solid var(--line); }
.bars td { padding-block: .12rem; }
.left, .wide { text-align: left; }
.wide { width: 100%; white-space: normal; overflow-wrap: anywhere; }
.wide code + .shares { margin-left: .6em; }
code { font: .9em ui-monospace, monospace; }
mark { padding: 0 .15em; border-radius: 3px; background: var(--line); color: var(--dim); }
.bar { height: .8em; min-width: 1px; background: currentColor; }
svg { display: block; width: 100%; height: 5rem; border-bottom: 1px solid var(--dim); }
rect { fill: currentColor; }
.hit { fill: transparent; }
.hit:hover { fill: #8883; }
.usual { opacity: .55; }
path { fill: none; stroke: currentColor; stroke-width: 2px; vector-effect: non-scaling-stroke; }
.grid { stroke: var(--line); stroke-width: 1px; }
.legend { margin-top: .6rem; }
.axis { position: relative; height: 1.6em; margin: 0 0 .4rem; overflow: hidden; font-size: .85em; }
.axis span { position: absolute; padding: .2em .3em 0; border-left: 1px solid; white-space: nowrap; }
.shares { display: inline-block; }
@media (max-width: 40rem) { .axis span:nth-child(even), .axis span:last-child:nth-child(n + 6) { display: none; } }
.dim, .trace, .unknown { color: var(--dim); }
.fatal { color: var(--fatal); } .error { color: var(--error); } .warn { color: var(--warn); }
.info { color: var(--info); } .debug { color: var(--debug); }
</style>`;

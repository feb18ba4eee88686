import { escapeRegex } from "@pipewright/cli-kit";

/** The endings that a download has until it is whole. Some browsers keep an empty file under its final name. */
const DOWNLOADS = {
  "Firefox, yt-dlp, Transmission, KDE": ".part",
  "Chrome, Edge": ".crdownload",
  Safari: ".download",
  DuckDuckGo: ".duckload",
  Opera: ".opdownload",
  "Internet Explorer, rclone": ".partial",
};

/** A star stands for any text. */
const TEMPORARY = {
  hidden: ".*",
  "many programs": "*.tmp *.temp",
  browsers: Object.values(DOWNLOADS)
    .map((ending) => `*${ending}`)
    .join(" "),
  "Chrome's pages that write files": "*.crswap",
  WinSCP: "*.filepart",
  "download managers": "*.aria2 *.ytdl *.part-Frag* *.fdmdownload *.lftp-pget-status *.downloading",
  "DC++, Hugging Face": "*.dctmp *.incomplete",
  "torrent clients": "*.!qB *.!ut *.bc!",
  "Resilio Sync, Syncthing": "*.!sync ~syncthing~*",
  Hadoop: "*._COPYING_",
  "Microsoft Office": "~$*",
  Vim: "*.swp *.swo *.swn *.swx *~",
  Emacs: "#*#",
  Kate: "*.kate-swp",
  JetBrains: "*___jb_tmp___ *___jb_old___",
  "macOS programs": "*.sb-????????-??????",
};

const toPattern = (form: string): string =>
  `^${escapeRegex(form).replaceAll("\\*", ".*").replaceAll("\\?", ".")}$`.replace(
    /^\^\.\*|\.\*\$$/g,
    "",
  );
const FORMS = Object.values(TEMPORARY).flatMap((forms) => forms.split(" "));
const MARK = new RegExp(FORMS.map(toPattern).join("|"), "is");
const PART = new RegExp(`^(.+)(?:${Object.values(DOWNLOADS).map(escapeRegex).join("|")})$`, "is");

/** Hidden names count as temporary. */
export function isTemporary(name: string): boolean {
  return MARK.test(name);
}

/** A like name that lacks what marks this one: `a.part` gives `a.qqqq`, and `.env` gives `q.env`. */
export function withoutMark(name: string): string {
  return name.replace(MARK, (mark, at) => (at === 0 ? `q${mark}` : mark.replace(/[^.]/g, "q")));
}

/** The names that a part file may get in the end: `a.zip` for `a.zip.part`, and for `a.Qx7k.zip.part`. */
export function finalNamesOf(name: string): string[] {
  const stem = PART.exec(name)?.[1];
  return stem === undefined ? [] : [...new Set([stem, stem.replace(/(?<=^[^.]+)\.[\w-]{4,}/, "")])];
}

import { watch } from "chokidar";

watch(process.argv[2], { ignoreInitial: true })
  .on("ready", () => console.error("ready"))
  .on("add", (path) => console.log(path));

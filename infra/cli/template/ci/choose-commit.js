// Settles which commit CI deploys. It runs before `npm ci`, so it uses no package.
//   node scripts/choose-commit.js <stack> new        keeps HEAD, unless a later commit is deployed already
//   node scripts/choose-commit.js <stack> deployed   checks out the commit that CI deployed last
// The record is the stack's own history, which only a deployer can write: CI names its commit in each update's message.
const { spawnSync } = require("node:child_process");

const MESSAGE = /^CI deploys ([0-9a-f]{40,64})$/;
const UPDATES = 200;

/** @param {string} message @param {string} fix @returns {never} */
function fail(message, fix) {
  console.error(`error: ${message}\nhelp: ${fix}`);
  process.exit(1);
}

/** @param {string} program @param {string[]} words @param {string} fix @returns {string} */
function run(program, words, fix) {
  const { status, stdout, stderr, error } = spawnSync(program, words, { encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== 0) fail(`\`${program} ${words.join(" ")}\` failed: ${error?.message ?? stderr.trim()}`, fix);
  return stdout.trim();
}

/** A failed update counts: part of it is live, so the commit before it no longer fits.
 * @param {string} stack @returns {string | undefined} */
function lastDeployed(stack) {
  const words = ["stack", "history", "--stack", stack, "--json", "--page-size", String(UPDATES), "--non-interactive"];
  /** @type {{ message?: string }[] | null} */
  const newestFirst = JSON.parse(run("pulumi", words, "Check PULUMI_BACKEND_URL, and that the stack exists there."));
  return newestFirst?.map(({ message }) => MESSAGE.exec(message ?? "")?.[1]).find(Boolean);
}

/** @param {string} earlier @param {string} later @returns {boolean} */
function leadsTo(earlier, later) {
  return spawnSync("git", ["merge-base", "--is-ancestor", earlier, later]).status === 0;
}

const [stack, wanted] = process.argv.slice(2);
if (wanted !== "new" && wanted !== "deployed") fail("wrong usage", "Give a stack, then `new` or `deployed`.");
const head = run("git", ["rev-parse", "HEAD"], "Run this in a clone.");
const last = lastDeployed(stack);

if (wanted === "new") {
  if (last !== undefined && last !== head && leadsTo(head, last)) {
    fail(`stack ${stack} already has ${last}, which is later than ${head}`, "To go back, merge a revert.");
  }
  console.log(`Deploying ${head} to ${stack}`);
} else {
  const fix = "Deploy the branch through CI. The daily run then repeats that commit.";
  if (last === undefined) fail(`none of the last ${UPDATES} updates of stack ${stack} was made by CI`, fix);
  if (!leadsTo(last, head)) fail(`stack ${stack} has ${last}, which is not in this branch's history`, fix);
  run("git", ["checkout", "--quiet", "--detach", last], "Start from a clean checkout.");
  console.log(`Deploying ${last} to ${stack} again`);
}

import { errorAt, hasErrors, PLACEHOLDER_RULE, PROJECT_FILE, startOf, tidyFindings } from "../config";
import type { Finding, Project, StackFile, StackSettings } from "../config";
import { loadGrammar } from "../sql";
import { suggest } from "../suggest";
import { planStack } from "./plan/stack";
import type { Blueprint } from "./plans";
import { resolveEstate } from "./resolve/estate";
import type { Estate } from "./resolve/resolved";
import { Review } from "./review";

export interface Drawing {
  /** Absent if any finding is an error. */
  readonly blueprint: Blueprint | undefined;
  readonly findings: readonly Finding[];
}

export interface CheckResult {
  readonly findings: readonly Finding[];
  readonly products: number;
  /** Bronze, silver and gold tables and views. */
  readonly tables: number;
}

/** The blueprint of one stack, for use: here a placeholder in its file is an error. */
export async function drawBlueprint(project: Project, stack: StackFile): Promise<Drawing> {
  await loadGrammar();
  const drawn = new Drafter(project).draw(stack);
  const findings = tidyFindings([...project.findings, ...drawn.findings]).map((finding): Finding =>
    finding.rule === PLACEHOLDER_RULE ? { ...finding, level: "error" } : finding,
  );
  return { blueprint: hasErrors(findings) ? undefined : drawn.blueprint, findings };
}

/** Every finding of every stack. */
export async function checkProject(project: Project): Promise<CheckResult> {
  await loadGrammar();
  const drafter = new Drafter(project);
  const drawings = project.stacks.map((stack) => drafter.draw(stack));
  const findings = [...project.findings, ...drawings.flatMap((drawing) => drawing.findings)];
  if (project.stacks.length === 0) {
    const fix = "Add `Pulumi.local.yaml`. `medallion init` in an empty folder shows one.";
    findings.push(errorAt(startOf(PROJECT_FILE), "unreadable-file", "the project has no stack file", fix));
  }
  const tables = drawings
    .flatMap(({ blueprint }) => blueprint?.products ?? [])
    .flatMap((product) => [...product.tables, ...product.views])
    .filter(({ schema }) => schema !== "control");
  return {
    findings: tidyFindings(findings),
    products: project.productFiles.length,
    tables: new Set(tables.map(({ id }) => id)).size,
  };
}

class Drafter {
  private readonly estates = new Map<string, { estate: Estate; findings: readonly Finding[] }>();

  constructor(private readonly project: Project) {}

  draw({ settings, config, findings }: StackFile): Drawing {
    if (!settings) return { blueprint: undefined, findings };
    const resolved = this.resolve(settings);
    const review = new Review(settings);
    const blueprint = planStack(resolved.estate, settings, config, review);
    return { blueprint, findings: [...findings, ...resolved.findings, ...review.findings] };
  }

  /** Reading SQL is the costly part, so stacks that apply the same overrides share the result. */
  private resolve(stack: StackSettings): { estate: Estate; findings: readonly Finding[] } {
    const { productFiles } = this.project;
    const names = [stack.environment, stack.name].filter((name) =>
      productFiles.some((file) => file.overridden.includes(name)),
    );
    const cached = this.estates.get(names.join());
    if (cached) return cached;

    const readings = productFiles.map((file) => file.read(names));
    const unread = this.project.findings.map(() => undefined);
    const review = new Review(stack);
    const estate = resolveEstate([...readings.map(({ product }) => product), ...unread], review);
    const findings = [
      ...readings.flatMap((reading) => reading.findings),
      ...review.findings,
      ...this.unknownEnvironments(),
    ];
    this.estates.set(names.join(), { estate, findings });
    return { estate, findings };
  }

  /** An override under a misspelt name would apply nowhere, in silence. */
  private unknownEnvironments(): Finding[] {
    const { stacks, productFiles } = this.project;
    if (stacks.some(({ settings }) => !settings)) return [];
    const known = [...new Set(stacks.flatMap(({ name, settings }) => [name, settings?.environment ?? name]))];
    return productFiles.flatMap((file) =>
      file.overridden
        .filter((name) => !known.includes(name))
        .map((name) => {
          const message = `\`${name}\` is neither a stack nor an environment code`;
          return errorAt(
            file.place.at("environments", name).key,
            "unknown-environment",
            message,
            suggest(name, known, "names"),
          );
        }),
    );
  }
}

import { idText, type ResolvedModel, type TableId } from "./resolved";

/** The stored tables under a model, and the views on the way to them. */
export function throughViews(
  model: ResolvedModel,
  models: ReadonlyMap<string, ResolvedModel>,
): { tables: TableId[]; views: ResolvedModel[] } {
  const [tables, views]: [TableId[], ResolvedModel[]] = [[], []];
  const pending = new Map(model.body.reads.map((id) => [idText(id), id]));
  for (const [key, id] of pending) {
    const view = models.get(key);
    if (!view?.isView) tables.push(id);
    else {
      views.push(view);
      for (const read of view.body.reads) pending.set(idText(read), read);
    }
  }
  return { tables, views };
}

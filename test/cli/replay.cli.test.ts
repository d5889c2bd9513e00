import { cli } from "../support/cli";
import { cloudStack, DAILY, makeProject, SHOP } from "../support/project";

test.each([
  [["web.order"], /no table `web.order`[^]*`web.orders`/],
  [["gold.tb_daily"], /no table `gold.tb_daily` that files fill/],
  [["web.orders", "--from", "01/02/2024"], /`01\/02\/2024` is no day/],
  [["web.orders", "--to", "2024-02-30"], /`2024-02-30` is no day/],
  [["web.orders", "--from", "2024-02-02", "--to", "2024-02-01"], /is after/],
  [["web.orders", "--stack", "dev"], /--yes/],
])("replay shop %j is wrong usage", async (words, message) => {
  const root = makeProject({ "products/shop.yaml": SHOP + DAILY, "Pulumi.dev.yaml": cloudStack("dev") });
  const { code, output } = await cli(root).run("replay", "shop", ...words);
  expect(output).toMatch(message);
  expect(code).toBe(2);
});

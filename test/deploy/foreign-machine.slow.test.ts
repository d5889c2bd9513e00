/** A user whose machine counts, spells and tells the time otherwise gets the same rows. */
import { cli } from "../support/cli";
import { HEAD, makeProject, write } from "../support/project";

// In Turkish the lower case of `I` is no `i`, months have other names, and the decimal mark is a comma.
const TURKISH = {
  TZ: "Pacific/Kiritimati",
  LANG: "tr_TR.ISO-8859-9",
  LC_ALL: "tr_TR.ISO-8859-9",
  JAVA_TOOL_OPTIONS: "-Duser.language=tr -Duser.country=TR -Duser.timezone=Pacific/Kiritimati",
  _JAVA_OPTIONS: "-Duser.language=tr -Duser.country=TR -Duser.timezone=Pacific/Kiritimati",
};

const PRODUCT = `${HEAD}jobs: single
tables:
  web.orders:
    path: exports/**/orders_*.csv
    dates: dd MMM yyyy
    where: id <> 'TOTAL'
    columns:
      id: int
      paid: boolean
      amount: double
      at: timestamp
      city: string
      file_day: { type: date, fromPath: '_(\\d+)\\.', format: yyyyMMdd }
    clusterBy: at
`;
const FILE = "city=São Paulo/orders_20240131.csv";

describe("on a Turkish machine", () => {
  const root = makeProject({
    "products/shop.yaml": PRODUCT,
    [FILE]: "ID,PAID,AMOUNT,AT\n1,SIM,1234.5,15 APR 2024 23:30\nTOTAL,,1234.5,\n",
  });
  const { json, failing, run } = cli(root, TURKISH);
  afterAll(() => run("stop"));

  test("files are landed and read as anywhere else", async () => {
    await json("up");
    const { files } = await json("land", "shop", "web.orders", FILE);
    expect(files).toMatchObject([{ path: `/Volumes/shop_local/raw/web/exports/${FILE}` }]);
    write(root, { [FILE]: "ID\n2\n" });
    expect((await failing("land", "shop", "web.orders", FILE)).error.message).toMatch(/another name would not fit/);

    expect((await json("run", "shop")).steps[0]).toMatchObject({ read: 2, written: 1, quarantined: 0 });
    const query = "SELECT id, paid, amount, unix_seconds(at) AS at, city, file_day FROM silver.tb_web_orders";
    const at = Date.parse("2024-04-16T02:30:00Z") / 1000;
    expect(await json("sql", query)).toEqual([
      { id: 1, paid: true, amount: 1234.5, at, city: "São Paulo", file_day: "2024-01-31" },
    ]);
  });
});

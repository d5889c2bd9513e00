const HEADER = [
  ...["VendorID", "tpep_pickup_datetime", "tpep_dropoff_datetime", "passenger_count", "trip_distance"],
  ...["pickup_longitude", "pickup_latitude", "RatecodeID", "dropoff_longitude", "dropoff_latitude", "payment_type"],
  ...["fare_amount", "extra", "mta_tax", "tip_amount", "tolls_amount", "total_amount"],
];
const FIRST_DAY = Date.UTC(2016, 0, 4);
const DAYS = 7;

export const SAMPLE_TRIPS = 2000;
/** One trip in this many is faulty, so that the quarantine has something to show. */
export const FAULTY_EVERY = 50;

/** A week of made-up trips in the layout of New York's files, the same each time. */
export function taxiSample(): string {
  const random = seeded(2016);
  const trips = Array.from({ length: SAMPLE_TRIPS }, (_, index) => {
    const fields = trip(random);
    return index % FAULTY_EVERY === FAULTY_EVERY - 1 ? spoil(fields, Math.floor(index / FAULTY_EVERY)) : fields;
  });
  return [HEADER, ...trips].map((fields) => `${fields.join(",")}\n`).join("");
}

function trip(random: () => number): string[] {
  const between = (low: number, high: number): number => low + (high - low) * random();
  const pickup = FIRST_DAY + (Math.floor(between(0, DAYS)) * 24 + 24 * Math.sqrt(random())) * 3_600_000;
  const miles = 0.5 + 9 * random() ** 3;
  const dropoff = pickup + (miles / between(7, 20)) * 3_600_000;
  const fare = Math.round(2 * (2.5 + 3.4 * miles)) / 2;
  const byCard = random() < 0.65;
  const tip = byCard ? Math.round(fare * between(10, 25)) / 100 : 0;
  const place = (): string[] => [between(-74.01, -73.95).toFixed(6), between(40.71, 40.79).toFixed(6)];
  return [
    random() < 0.5 ? "1" : "2",
    ...[pickup, dropoff].map((time) => new Date(time).toISOString().slice(0, 19).replace("T", " ")),
    String(1 + Math.floor(4 * random() ** 3)),
    miles.toFixed(2),
    ...place(),
    "1",
    ...place(),
    byCard ? "1" : "2",
    ...[fare, 0.5, 0.5, tip, 0, fare + tip + 1].map((amount) => amount.toFixed(2)),
  ];
}

function spoil(fields: string[], turn: number): string[] {
  const faults = [
    ["trip_distance", "0.00"],
    ["pickup_latitude", "0"],
    ["tpep_dropoff_datetime", "2016-01-20 00:00:00"],
    ["fare_amount", "free"],
  ] as const;
  const [name, value] = faults[turn % faults.length] ?? faults[0];
  return fields.with(HEADER.indexOf(name), value);
}

/** The Lehmer generator: `Math.random` takes no seed. */
function seeded(seed: number): () => number {
  const modulus = 2 ** 31 - 1;
  let state = seed;
  return () => (state = (state * 48271) % modulus) / modulus;
}

/** Whether a name of two parts that starts with this word is a path. */
export function isPathFormat(word: string): boolean {
  return /^(delta|parquet|csv|json|orc|avro|text|binaryfile)$/i.test(word);
}

// Java trusts only its own list of certificates, which lacks that of a company that inspects TLS.
import { existsSync, readFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { rootCertificates } from "node:tls";
import { ToolError, type Report } from "./errors";
import { runStep, type Step } from "./programs";

const CERTIFICATE_VARIABLES = ["NODE_EXTRA_CA_CERTS", "SSL_CERT_FILE"];
const UNKNOWN_ISSUER = "PKIX path building failed";
const STORE = "trusted.jks";

/** Runs a Java program that downloads. If it distrusts the server, it gets the certificates that the user has named. */
export async function runJavaDownload(step: Step, report: Report): Promise<void> {
  try {
    await runStep(step, report);
  } catch (error) {
    if (!(error instanceof ToolError) || !error.message.includes(UNKNOWN_ISSUER)) throw error;
    const named = namedCertificates();
    if (named.length === 0) {
      const fix = "If your company inspects TLS, set NODE_EXTRA_CA_CERTS to the file of its certificate.";
      throw new ToolError(error.message, fix);
    }
    await writeFile(join(step.cwd, STORE), keyStore([...named, ...certificatesIn(rootCertificates.join("\n"))]));
    const trust = `-Djavax.net.ssl.trustStore=${STORE} -Djavax.net.ssl.trustStoreType=JKS`;
    const env = { ...step.env, JAVA_TOOL_OPTIONS: `${process.env.JAVA_TOOL_OPTIONS ?? ""} ${trust}` };
    await runStep({ ...step, doing: `${step.doing}, trusting your own certificates`, env }, report);
  }
}

function namedCertificates(): Buffer[] {
  const files = new Set(CERTIFICATE_VARIABLES.flatMap((name) => process.env[name] ?? []));
  return [...files].filter((file) => existsSync(file)).flatMap((file) => certificatesIn(readFileSync(file, "utf8")));
}

function certificatesIn(pem: string): Buffer[] {
  return [...pem.matchAll(/-----BEGIN CERTIFICATE-----([^-]+)/g)].map(([, text = ""]) => Buffer.from(text, "base64"));
}

/**
 * Java's JKS format, less the closing checksum, which is read only when a password is given.
 * `keytool` would take a JVM's start for each of some hundred certificates.
 */
function keyStore(certificates: readonly Buffer[]): Buffer {
  const [magic, version, trustedCertificate, noDate] = [0xfeedfeed, 2, 2, Buffer.alloc(8)];
  const entries = certificates.flatMap((bytes, index) => [
    integer(trustedCertificate, 4),
    counted(Buffer.from(`certificate-${index}`), 2),
    noDate,
    counted(Buffer.from("X.509"), 2),
    counted(bytes, 4),
  ]);
  return Buffer.concat([integer(magic, 4), integer(version, 4), integer(certificates.length, 4), ...entries]);
}

function counted(bytes: Buffer, width: number): Buffer {
  return Buffer.concat([integer(bytes.length, width), bytes]);
}

function integer(value: number, width: number): Buffer {
  const bytes = Buffer.alloc(width);
  bytes.writeUIntBE(value, 0, width);
  return bytes;
}

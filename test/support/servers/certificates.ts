import { join } from 'node:path';
import { findProgram } from '../programs.js';
import { run } from './cache.js';
import { temporaryFolder } from './process.js';

/** A new self-signed certificate for 127.0.0.1. Whoever is to trust it takes it as an authority. */
export async function makeCertificate(name: string, keyPassword?: string) {
  const folder = temporaryFolder('certificate');
  const [certFile, keyFile] = [join(folder, `${name}.crt`), join(folder, `${name}.key`)];
  await run(await findProgram('openssl'), [
    ...['req', '-x509', '-days', '2', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256'],
    ...['-subj', `/CN=${name}`, '-addext', 'subjectAltName=IP:127.0.0.1'],
    ...['-out', certFile, '-keyout', keyFile],
    ...(keyPassword ? ['-passout', `pass:${keyPassword}`] : ['-nodes']),
  ]);
  return { certFile, keyFile, keyPassword };
}

import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, onPath, run } from './cache.js';

export const KAFKA_VERSION = '4.1.1';

const ADVICE =
  "To run Kafka, install Java 17 or later and Maven (Debian's default-jre-headless and maven), or start Docker.";

const dependency = (group: string, artifact: string, version: string) =>
  `<dependency><groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version></dependency>`;

const POM = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>deflation-monitor</groupId><artifactId>test-broker</artifactId><version>1</version>
  <dependencies>
    ${dependency('org.apache.kafka', 'kafka_2.13', KAFKA_VERSION)}
    ${dependency('org.slf4j', 'slf4j-simple', '1.7.36')}
  </dependencies>
</project>`;

/** Java, and the class path of a broker. Maven fetches it, so a user's mirror settings apply. */
export async function localKafka() {
  const java = onPath('java');
  if (!java) throw new Error(`No java on PATH. ${ADVICE}`);
  const version = await run(java, ['--version']).catch(() => '');
  if (!(Number(/\d+/.exec(version)?.[0]) >= 17)) throw new Error(`${java} is too old. ${ADVICE}`);

  const folder = await cached(`kafka-${KAFKA_VERSION}`, async (draft) => {
    if (!onPath('mvn')) throw new Error(`No mvn on PATH. ${ADVICE}`);
    writeFileSync(join(draft, 'pom.xml'), POM);
    // A repository of its own, since Maven does not lock the shared one.
    const repository = join(draft, 'repository');
    const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies';
    const options = [`-Dmaven.repo.local=${repository}`, '-DoutputDirectory=jars'];
    await run('mvn', ['--batch-mode', '--quiet', ...options, goal], draft);
    rmSync(repository, { recursive: true });
  });
  return { java, classPath: join(folder, 'jars', '*') };
}

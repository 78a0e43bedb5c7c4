import { InfluxClient, Refusal } from './client.js';
import type { Policy } from './series.js';
import { canSetUp, inspect, instructions, type SetUp } from './set-up.js';
import type { InfluxSettings } from './settings.js';

/** Our database on an InfluxDB server. It is set up before its first use, and after any failure. */
export class Database {
  readonly label: string;
  private readonly client: InfluxClient;
  private prepared?: Promise<SetUp>;

  constructor(private readonly settings: InfluxSettings) {
    this.client = new InfluxClient(settings);
    this.label = this.client.label;
  }

  /** Gives InfluxDB's reason if it refused some points for good, having stored the others. */
  write(policy: Policy, lines: string): Promise<string | undefined> {
    return this.whenPrepared((setUp) => this.store(policy, lines, setUp));
  }

  /** Deletes the points with these tags at one instant. Gives the reason if it cannot. */
  erase(tags: Readonly<Record<string, string>>, time: number): Promise<string | undefined> {
    const conditions = Object.entries(tags).map(
      ([name, value]) => `"${name}" = '${value.replace(/['\\]/g, '\\$&')}'`,
    );
    return this.whenPrepared(async ({ cannotDelete }) => {
      if (cannotDelete) return cannotDelete;
      try {
        await this.client.query(`DELETE WHERE ${conditions.join(' AND ')} AND time = ${time}ms`);
        return undefined;
      } catch (error) {
        if (error instanceof Refusal) return error.message;
        throw error;
      }
    });
  }

  close(): void {
    this.client.close();
  }

  private async whenPrepared<Result>(work: (setUp: SetUp) => Promise<Result>): Promise<Result> {
    try {
      return await work(await (this.prepared ??= this.prepare()));
    } catch (error) {
      // The server may come back without our database, or as another version.
      this.prepared = undefined;
      throw error;
    }
  }

  /** Makes only what is missing, so a user who is no administrator can use a prepared database. */
  private async prepare(): Promise<SetUp> {
    const setUp = await inspect(this.client, this.settings);
    if (setUp.steps.length > 0 && !(await canSetUp(this.client, setUp))) {
      throw new Error(`${this.label} is version ${setUp.version.name}. ${instructions(setUp)}`);
    }
    for (const statement of setUp.steps) await this.client.query(statement);
    return setUp;
  }

  private async store(policy: Policy, lines: string, setUp: SetUp): Promise<string | undefined> {
    const answer = await this.client.write(policy, lines);
    const { ok, status, text } = answer;
    if (ok) return undefined;
    if (![400, 413, 422].includes(status)) throw new Error(this.client.describe(answer));
    // Version 1 stores the good points of a bad request. With a 400, 2 and 3 store none.
    const storedNone = status === 413 || (status === 400 && setUp.version.major > 1);
    if (!storedNone) return text;

    const points = lines.split(/(?<=\n)/);
    if (points.length === 1) {
      return status === 413 ? `HTTP 413 for one point of ${lines.length} characters` : text;
    }
    const first = await this.store(policy, points.splice(0, points.length >> 1).join(''), setUp);
    const second = await this.store(policy, points.join(''), setUp);
    return first ?? second;
  }
}

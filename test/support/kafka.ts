import { randomBytes } from 'node:crypto';
import { type Admin, Kafka, logLevel, type Message, Partitioners } from 'kafkajs';
import { test, vi } from 'vitest';
import { whyNoKafka } from '../../infra/servers/kafka.js';
import { DEFAULT_KAFKA, type KafkaSettings } from '../../src/kafka/settings.js';
import { sharedServer } from './shared-server.js';

let obstacle: Promise<string | null> | undefined;

/** A test on the shared broker, with topics and a group of its own. It skips, and says why, when there is no broker. */
export const kafkaTest = test.extend<{ kafka: KafkaSettings }>({
  kafka: async ({ skip }, use) => {
    const reason = await (obstacle ??= whyNoKafka());
    skip(reason !== null, reason ?? undefined);
    await use(uniqueSettings((await sharedServer('kafka')).brokers));
  },
});

export function uniqueSettings(brokers: string[]): KafkaSettings {
  const id = randomBytes(5).toString('hex');
  const alertTopics = { exceedance: `${id}.exceedance`, model: `${id}.model`, data: `${id}.data`, run: `${id}.run` };
  return { ...DEFAULT_KAFKA, brokers, topic: `${id}.prices`, group: id, alertTopics, partitions: 2 };
}

/** A plain kafkajs client, which shares no code with the one under test. */
export function otherClient({ brokers }: KafkaSettings) {
  const retry = { initialRetryTime: 50, maxRetryTime: 1000, retries: 20, factor: 0.2, multiplier: 2 };
  return new Kafka({ brokers: [...brokers], logLevel: logLevel.NOTHING, connectionTimeout: 10_000, retry });
}

export async function withAdmin<T>(kafka: KafkaSettings, use: (admin: Admin) => Promise<T>) {
  const admin = otherClient(kafka).admin();
  await admin.connect();
  return use(admin).finally(() => admin.disconnect());
}

export async function createTopic(kafka: KafkaSettings, partitions = 1, config: Record<string, string> = {}) {
  const configEntries = Object.entries(config).map(([name, value]) => ({ name, value }));
  const topics = [{ topic: kafka.topic, numPartitions: partitions, configEntries }];
  await withAdmin(kafka, async (admin) => {
    await admin.createTopics({ topics, waitForLeaders: false });
    await vi.waitFor(() => admin.fetchTopicOffsets(kafka.topic), 30_000);
  });
}

/** Deletes the price topic, and makes an empty one of the same name. */
export async function recreateTopic(kafka: KafkaSettings, partitions = 1) {
  await withAdmin(kafka, async (admin) => {
    await admin.deleteTopics({ topics: [kafka.topic] });
    await vi.waitUntil(async () => !(await admin.listTopics()).includes(kafka.topic), 30_000);
  });
  await createTopic(kafka, partitions);
}

export async function produce(kafka: KafkaSettings, messages: Message[]) {
  const options = { createPartitioner: Partitioners.DefaultPartitioner, allowAutoTopicCreation: false };
  const producer = otherClient(kafka).producer(options);
  await producer.connect();
  try {
    for (let i = 0; i < messages.length; i += 1000) {
      await producer.send({ topic: kafka.topic, messages: messages.slice(i, i + 1000) });
    }
  } finally {
    await producer.disconnect();
  }
}

/** Everything that is now in a topic without transactions or compaction. */
export async function readTopic(kafka: KafkaSettings, topic: string) {
  const ranges = await withAdmin(kafka, (admin) => admin.fetchTopicOffsets(topic));
  const count = ranges.reduce((sum, { low, high }) => sum + Number(high) - Number(low), 0);
  const read: { key: string | null; value: string }[] = [];
  if (count === 0) return read;
  const consumer = otherClient(kafka).consumer({ groupId: randomBytes(5).toString('hex'), maxWaitTimeInMs: 50 });
  await consumer.connect();
  try {
    await consumer.subscribe({ topic, fromBeginning: true });
    await consumer.run({
      eachBatch: async ({ batch }) => {
        for (const { key, value } of batch.messages) read.push({ key: key && String(key), value: String(value) });
      },
    });
    await vi.waitUntil(() => read.length >= count, 60_000);
  } finally {
    await consumer.disconnect();
  }
  return read;
}

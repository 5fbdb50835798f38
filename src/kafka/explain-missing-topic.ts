import type { Logger } from 'pino';
import { didYouMean, InputError } from '../errors.js';
import { errorCode } from './explain-failure.js';
import { CONNECT_MS, openClient } from './open-client.js';
import type { KafkaSettings } from './settings.js';

/** An InputError if the failure means that the price topic does not exist, and otherwise the failure itself. */
export async function explainMissingTopic(settings: KafkaSettings, failure: unknown, log: Logger): Promise<unknown> {
  if (!['UNKNOWN_TOPIC_OR_PARTITION', 'INVALID_TOPIC_EXCEPTION'].includes(errorCode(failure))) return failure;
  const client = openClient(settings, log);
  const admin = client.kafka.admin();
  const topics = await client
    .call(() => admin.connect().then(() => admin.listTopics()), CONNECT_MS)
    .finally(client.close);
  const { topic } = settings;
  if (topics.includes(topic)) return failure;
  const remedy = 'Name another with --topic, or create it by sending prices with "tailwatch publish".';
  return new InputError(`Kafka has no topic "${topic}".${didYouMean(topic, topics)} ${remedy}`);
}

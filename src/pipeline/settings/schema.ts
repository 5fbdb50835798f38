import { IANAZone } from 'luxon';
import { z } from 'zod';
import { didYouMean, messageOf } from '../../errors.js';
import { readOptionsSchema } from '../../files/read-options.js';
import { type ModelOptions, parseMean } from '../../models/options.js';
import { toDay } from '../../prices/day.js';
import { nameProblem } from '../../prices/price.js';
import { PAGEABLE } from '../alerts/alert.js';

/** A mapping whose unknown keys are errors that suggest the nearest known one. */
function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== 'unrecognized_keys') return 'expected keys and values';
      const hint = didYouMean(issue.keys[0], known) || ` The keys here are ${known.join(', ')}.`;
      return `unknown key "${issue.keys[0]}".${hint}`;
    },
  });
}

// Flags and environment variables are text, so text stands in for numbers, switches and comma-separated lists.
function numeric(expected: string, accepts: (value: number) => boolean): z.ZodType<number> {
  const error = `expected ${expected}`;
  return z.preprocess(
    (value) => (typeof value === 'string' && value.trim() !== '' ? Number(value) : value),
    z.number({ error }).refine(accepts, { error }),
  );
}

function whole(least: number, most: number): z.ZodType<number> {
  return numeric(`a whole number from ${least} to ${most}`, (n) => Number.isInteger(n) && n >= least && n <= most);
}

function list<Item>(item: z.ZodType<Item>, least = 1): z.ZodType<Item[]> {
  const entries = (value: unknown): unknown => {
    if (typeof value === 'string') return value.split(',').map((entry) => entry.trim());
    return Array.isArray(value) ? value : [value];
  };
  return z.preprocess(entries, z.array(item).min(least, 'expected at least one entry'));
}

function oneOf<const Word extends string>(...words: Word[]): z.ZodType<Word> {
  return z.enum(words, {
    error: ({ input }) => `expected ${words.join(', ')}.${didYouMean(String(input), words)}`,
  });
}

const text = z.string({ error: 'expected text' }).min(1, 'is empty');
const toggle = z.union([z.boolean(), z.stringbool()], { error: 'expected true or false' });
const seconds = numeric('a number of seconds, up to a day', (n) => n >= 0 && n <= 86_400);
const amount = numeric('an amount', (n) => Math.abs(n) < 1e30);
const day = text.transform(toDay).pipe(z.number({ error: 'expected a date as YYYY-MM-DD' }));
const zone = text.refine((name) => IANAZone.isValidZone(name), 'expected a time zone such as Asia/Seoul');
const returns = oneOf('log', 'simple', 'absolute');
const topic = text.regex(/^[\w.-]{1,249}$/, 'a topic takes only letters, digits, ".", "_" and "-"');
const name = z.string({ error: 'expected a name' }).superRefine((value, context) => {
  const problem = nameProblem(value);
  if (problem) context.addIssue(problem.replace('the asset name', 'the name'));
});
const mean = text.transform((value, context) => {
  try {
    return parseMean(value);
  } catch (error) {
    context.addIssue(messageOf(error));
    return z.NEVER;
  }
});

/** Set for all models at the top level, or for one in its entry. */
const commonOptions = {
  window: whole(2, 100_000),
  levels: list(numeric('a level between 0.5 and 1, such as 0.99', (q) => q > 0.5 && q < 1)),
  sides: list(oneOf('long', 'short')),
  horizon: whole(1, 250),
  refit_every: whole(1, 100_000),
};

const modelOptions = {
  ...commonOptions,
  mean,
  order: z.tuple([whole(0, 9), whole(0, 9)], { error: 'expected two lags, such as [1, 1]' }),
  select: oneOf('aic', 'bic'),
  stationary: toggle,
  tail_share: numeric('a share between 0 and 0.5', (share) => share > 0 && share <= 0.5),
  threshold: amount,
  block: z.union([oneOf('month', 'quarter', 'half-year', 'year'), whole(2, 10_000)], {
    error: 'expected month, quarter, half-year, year or a number of days',
  }),
  lambda: z.union([z.literal('estimate'), numeric('a number between 0 and 1', (x) => x > 0 && x < 1)], {
    error: 'expected a number between 0 and 1, or estimate',
  }),
  form: oneOf('full', 'diagonal', 'scalar'),
  tail: oneOf('normal', 'evt', 'fhs'),
  likelihood: oneOf('full', 'composite'),
};

export const modelOptionsSchema = section(modelOptions).partial();

/** The options that were given, under the names that the models know them by. */
export function optionsOf({
  refit_every,
  tail_share,
  ...rest
}: z.output<typeof modelOptionsSchema>): Partial<ModelOptions> {
  const options = Object.entries({ ...rest, refitEvery: refit_every, tailShare: tail_share });
  return Object.fromEntries(options.filter(([, value]) => value !== undefined));
}

const modelEntry = z.preprocess(
  (value) => (typeof value === 'string' ? { model: value } : value),
  section({ model: text, name, ...modelOptions })
    .partial()
    .transform(({ model, name: alias, ...options }, context) => {
      const kind = model ?? alias;
      if (kind !== undefined) return { kind, name: alias ?? kind, options: optionsOf(options) };
      context.addIssue('says no "model"');
      return z.NEVER;
    }),
);
const models = list(modelEntry, 0);

const kafka = section({
  brokers: list(text.regex(/^[^\s@/]+:\d{1,5}$/, 'expected host:port')),
  topic,
  group: text,
  fields: section({ asset: text, date: text, close: text, split: text, dividend: text, revision: text }).partial(),
  tls: z.preprocess(
    (value) => (String(value) === 'true' ? {} : String(value) === 'false' ? undefined : value),
    section({ ca: text, cert: text, key: text }).partial().optional(),
  ),
  sasl: section({ mechanism: oneOf('plain', 'scram-sha-256', 'scram-sha-512'), username: text, password: text }),
  alert_topics: section({ exceedance: topic, model: topic, data: topic, run: topic }).partial(),
  partitions: whole(1, 10_000),
  replicas: whole(1, 100),
  session_timeout_seconds: numeric('a number of seconds from 1 to 1800', (n) => n >= 1 && n <= 1800),
}).partial();

export const pipelineSchema = section({
  prices: z.preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(text, 'expected file paths')),
  files: section(readOptionsSchema.shape),
  kafka,
  db: text,
  migrate: toggle,
  models,
  ...commonOptions,
  from: day,
  to: day,
  returns,
  zone,
  assets: z.record(name, section({ returns, zone, calendar: name, position: amount, models }).partial()),
  portfolios: z.record(
    name,
    section({
      weights: z.record(name, amount, 'expected members and their weights'),
      value: amount.optional(),
      models: models.optional(),
    }),
  ),
  alerts: section({
    page: list(oneOf(...PAGEABLE), 0),
    e_threshold: numeric('a number above 1', (e) => e > 1),
    significance: numeric('a number between 0 and 0.5', (alpha) => alpha > 0 && alpha < 0.5),
    frozen_days: whole(2, 100),
    missing_after_seconds: seconds,
  }).partial(),
  workers: whole(1, 256),
  follow: toggle,
  quiet_seconds: seconds,
  takeover_seconds: numeric('a number of seconds, 2 or more', (n) => n >= 2 && n <= 86_400),
  metrics_port: whole(0, 65_535),
  metrics_host: text,
}).partial();

export type PipelineFile = z.output<typeof pipelineSchema>;
export type ModelEntry = z.output<typeof modelEntry>;

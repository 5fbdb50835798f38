-- Tables are private. The bulk ones hold one row per asset, model and day, with an array entry per side and level,
-- and are only ever appended to or cut back. They have no foreign keys, which would cost a look-up per row.

create schema risk;
comment on schema risk is 'The tailwatch interface. VaR, ES and losses are fractions of the position; positive is a loss.';

create table tailwatch.runs (
  id integer generated always as identity primary key,
  started_at timestamptz not null default now(),
  finished_at timestamptz,
  seen_at timestamptz not null default now(),
  status text not null default 'running',
  prices bigint not null default 0,
  rejects bigint not null default 0,
  forecasts bigint not null default 0,
  fallbacks bigint not null default 0,
  alerts bigint not null default 0,
  version text not null,
  settings jsonb not null,
  error text
);

create table tailwatch.assets (
  id integer generated always as identity primary key,
  name text not null unique,
  is_portfolio boolean not null default false,
  basis text, -- how its stored returns were made
  plan text, -- the settings that it has caught up with; null while it is behind
  backlog integer not null default 0,
  returns integer not null default 0,
  last_price date,
  calendar text,
  position float8
) with (fillfactor = 50);

create table tailwatch.members (
  portfolio_id integer not null references tailwatch.assets,
  name text not null,
  primary key (name, portfolio_id)
);

create table tailwatch.offsets (
  topic text not null,
  partition integer not null,
  next_offset bigint not null,
  stamp_ms bigint not null,
  last_offset bigint,
  last_fingerprint text,
  primary key (topic, partition)
);

create table tailwatch.prices (
  asset_id integer not null,
  trade_date date not null,
  close float8, -- null once withdrawn
  file_close float8, -- what a file last said, so that reading it again does not undo a later message
  split float8,
  dividend float8,
  revision float8,
  stamp_ms bigint,
  record_offset bigint,
  record_partition integer,
  changed boolean not null default true, -- whether the last write altered the price
  primary key (asset_id, trade_date)
);

-- Ingest appends here and never touches an asset's row, so a long refit cannot block it.
create table tailwatch.changes (
  asset_id integer not null,
  first_date date not null,
  last_date date not null,
  seen_at timestamptz not null default clock_timestamp()
);
create index on tailwatch.changes (asset_id);

create table tailwatch.rejects (
  id bigint generated always as identity primary key,
  digest text not null unique,
  source text not null,
  position text not null,
  reason text not null,
  raw text not null,
  run_id integer not null,
  rejected_at timestamptz not null default now(),
  alerted boolean not null default false
);
create index on tailwatch.rejects (source, id) where not alerted;

-- Each asset's returns as its models last saw them, 128 to a block, little-endian: int32 days since 1970, float64
-- returns, and for a portfolio one float64 per member and day.
create table tailwatch.return_blocks (
  asset_id integer not null,
  block integer not null,
  first_date date not null,
  days bytea not null,
  returns bytea not null,
  members bytea,
  primary key (asset_id, block)
);
alter table tailwatch.return_blocks alter members set storage external;

create table tailwatch.models (
  id integer generated always as identity primary key,
  fingerprint text not null unique,
  name text not null,
  kind text not null,
  horizon integer not null,
  options jsonb not null
);

create table tailwatch.targets (
  model_id integer not null references tailwatch.models,
  n integer not null,
  side text not null,
  level float8 not null,
  loss_sign float8 not null,
  primary key (model_id, n)
);

-- Where each fit lies in forecasts.estimate: its parameters from `start`, then its objective.
create table tailwatch.slots (
  model_id integer not null references tailwatch.models,
  n integer not null,
  side text,
  level float8,
  names text[] not null,
  start integer not null,
  primary key (model_id, n)
);

create table tailwatch.model_members (
  model_id integer not null references tailwatch.models,
  n integer not null,
  name text not null,
  weight float8 not null,
  primary key (model_id, n)
);

create table tailwatch.tracks (
  asset_id integer not null,
  model_id integer not null,
  quiet boolean not null default true, -- first load or restatement: alert on the newest day only
  primary key (asset_id, model_id)
);

create table tailwatch.forecasts (
  asset_id integer not null,
  model_id integer not null,
  as_of date not null,
  seq integer not null, -- the index of as_of among the asset's returns
  run_id integer not null,
  published_at timestamptz not null default now(),
  position float8,
  var float8[] not null,
  es float8[] not null,
  sigma float8,
  status text[], -- null when all are ok
  estimate float8[] not null,
  fit_status text[],
  breakdown float8[], -- members' means, then marginal deviations, then own deviations, then the two totals
  primary key (asset_id, model_id, as_of)
);

create table tailwatch.scores (
  asset_id integer not null,
  model_id integer not null,
  as_of date not null, -- of the forecast scored
  realized_on date not null,
  realized float8 not null,
  counts integer[] not null, -- per target and span: observations, exceedances
  p_values float8[] not null, -- per target and span: Kupiec, independence, Christoffersen
  zones text not null, -- per target and span: g, y or r
  evidence float8[] not null, -- per target: e-process for VaR and ES, then the running maximum of each
  tallies bytea not null, -- per target: a 16-bit length, then the state of its running tests
  primary key (asset_id, model_id, as_of)
);

create table tailwatch.superseded (
  asset_id integer not null,
  model_id integer not null,
  as_of date not null,
  run_id integer not null,
  published_at timestamptz not null,
  superseded_at timestamptz not null default now(),
  position float8,
  var float8[] not null,
  es float8[] not null,
  status text[],
  realized_on date,
  realized float8
);
create index on tailwatch.superseded (asset_id, as_of);

create table tailwatch.correlations (
  asset_id integer not null,
  model_id integer not null,
  as_of date not null,
  member integer not null,
  with_later_members float8[] not null,
  primary key (asset_id, model_id, as_of, member)
);

create table tailwatch.stressed (
  asset_id integer not null,
  side text not null,
  level float8 not null,
  as_of date not null,
  period_start date not null,
  period_end date not null,
  var float8 not null,
  es float8,
  primary key (asset_id, side, level)
);

create table tailwatch.alerts (
  id text primary key,
  seq bigint generated always as identity,
  channel text not null,
  kind text not null,
  asset text,
  model text,
  as_of date,
  payload jsonb not null,
  run_id integer not null,
  raised_at timestamptz not null default now(),
  sent_at timestamptz
);
create index on tailwatch.alerts (seq) where sent_at is null;
create index on tailwatch.alerts (run_id);

-- No query filters on an array, and their statistics would be most of the cost of ANALYZE.
do $$
declare
  c record;
begin
  for c in
    select table_name, column_name from information_schema.columns
    where table_schema = 'tailwatch' and data_type in ('ARRAY', 'bytea', 'jsonb')
  loop
    execute format('alter table tailwatch.%I alter %I set statistics 0', c.table_name, c.column_name);
  end loop;
end
$$;

create view risk.prices as
select a.name as asset, p.trade_date, p.close, p.split, p.dividend, p.revision
from tailwatch.prices p
join tailwatch.assets a on a.id = p.asset_id
where p.close is not null;

create view risk.models as
select a.name as asset, m.name as model, m.kind, m.horizon, m.options, a.is_portfolio, a.basis::jsonb ->> 'returns' as returns, a.position
from tailwatch.tracks k
join tailwatch.assets a on a.id = k.asset_id
join tailwatch.models m on m.id = k.model_id;

-- Adding zero turns the negative zero of a flat day into a plain one.
create view risk.forecasts as
select a.name as asset, m.name as model, t.side, t.level, f.as_of, f.var[t.n] as var, f.es[t.n] as es,
  f.var[t.n] * a.position as var_amount, f.es[t.n] * a.position as es_amount,
  coalesce(f.status[t.n], 'ok') as status, s.realized_on, t.loss_sign * s.realized + 0 as loss,
  t.loss_sign * s.realized > f.var[t.n] as exceeded, m.horizon, f.sigma
from tailwatch.forecasts f
join tailwatch.assets a on a.id = f.asset_id
join tailwatch.models m on m.id = f.model_id
join tailwatch.targets t on t.model_id = f.model_id
left join tailwatch.scores s on (s.asset_id, s.model_id, s.as_of) = (f.asset_id, f.model_id, f.as_of);

create view risk.forecast_history as
select a.name as asset, m.name as model, t.side, t.level, f.as_of, f.var[t.n] as var, f.es[t.n] as es,
  f.var[t.n] * f.position as var_amount, f.es[t.n] * f.position as es_amount,
  coalesce(f.status[t.n], 'ok') as status, f.realized_on, t.loss_sign * f.realized + 0 as loss,
  t.loss_sign * f.realized > f.var[t.n] as exceeded, m.horizon, f.run_id, f.published_at, f.superseded_at
from (
  select asset_id, model_id, as_of, run_id, published_at, null::timestamptz as superseded_at, position, var, es,
    status, realized_on, realized
  from tailwatch.forecasts left join tailwatch.scores using (asset_id, model_id, as_of)
  union all
  select asset_id, model_id, as_of, run_id, published_at, superseded_at, position, var, es, status, realized_on, realized
  from tailwatch.superseded
) f
join tailwatch.assets a on a.id = f.asset_id
join tailwatch.models m on m.id = f.model_id
join tailwatch.targets t on t.model_id = f.model_id;

create function tailwatch.zone(zones text, n integer) returns text language sql immutable parallel safe
return case substr(zones, n, 1) when 'g' then 'green' when 'y' then 'yellow' when 'r' then 'red' end;

create view risk.backtests as
select a.name as asset, m.name as model, t.side, t.level, p.span, s.realized_on as as_of,
  s.counts[4 * t.n - 3 + 2 * p.i] as observations, s.counts[4 * t.n - 2 + 2 * p.i] as exceedances,
  s.p_values[6 * t.n - 5 + 3 * p.i] as kupiec_p, s.p_values[6 * t.n - 4 + 3 * p.i] as independence_p,
  s.p_values[6 * t.n - 3 + 3 * p.i] as christoffersen_p, tailwatch.zone(s.zones, 2 * t.n - 1 + p.i) as zone,
  case when p.i = 0 then s.evidence[4 * t.n - 3] end as e_var,
  case when p.i = 0 then s.evidence[4 * t.n - 2] end as e_es,
  case when p.i = 0 then s.evidence[4 * t.n - 1] end as e_var_max,
  case when p.i = 0 then s.evidence[4 * t.n] end as e_es_max, s.as_of as forecast_as_of
from tailwatch.scores s
join tailwatch.assets a on a.id = s.asset_id
join tailwatch.models m on m.id = s.model_id
join tailwatch.targets t on t.model_id = s.model_id
cross join (values (0, 'all'), (1, 'last_250')) p (i, span);

-- "offset 0" keeps the two look-ups at one per asset and model, not one per side and level.
create view risk.latest as
select a.name as asset, m.name as model, t.side, t.level, f.as_of, f.var[t.n] as var, f.es[t.n] as es,
  f.var[t.n] * a.position as var_amount, f.es[t.n] * a.position as es_amount,
  coalesce(f.status[t.n], 'ok') as status,
  case when s.as_of = f.as_of then s.realized_on end as realized_on,
  case when s.as_of = f.as_of then t.loss_sign * s.realized + 0 end as loss,
  case when s.as_of = f.as_of then t.loss_sign * s.realized > f.var[t.n] end as exceeded,
  m.horizon, s.realized_on as tested_through,
  coalesce(s.counts[4 * t.n - 3], 0) as observations, coalesce(s.counts[4 * t.n - 2], 0) as exceedances,
  s.p_values[6 * t.n - 5] as kupiec_p, s.p_values[6 * t.n - 4] as independence_p,
  s.p_values[6 * t.n - 3] as christoffersen_p, tailwatch.zone(s.zones, 2 * t.n - 1) as zone,
  coalesce(s.counts[4 * t.n - 1], 0) as observations_250, coalesce(s.counts[4 * t.n], 0) as exceedances_250,
  s.p_values[6 * t.n - 2] as kupiec_p_250, s.p_values[6 * t.n - 1] as independence_p_250,
  s.p_values[6 * t.n] as christoffersen_p_250, tailwatch.zone(s.zones, 2 * t.n) as zone_250,
  s.evidence[4 * t.n - 3] as e_var, s.evidence[4 * t.n - 2] as e_es,
  s.evidence[4 * t.n - 1] as e_var_max, s.evidence[4 * t.n] as e_es_max
from tailwatch.tracks k
join tailwatch.assets a on a.id = k.asset_id
join tailwatch.models m on m.id = k.model_id
cross join lateral (
  select as_of, var, es, status from tailwatch.forecasts
  where asset_id = k.asset_id and model_id = k.model_id order by as_of desc limit 1
) f
left join lateral (
  select as_of, realized_on, realized, counts, p_values, zones, evidence from tailwatch.scores
  where asset_id = k.asset_id and model_id = k.model_id order by as_of desc limit 1
) s on true
cross join lateral (select * from tailwatch.targets where model_id = k.model_id offset 0) t;

create view risk.fits as
select a.name as asset, m.name as model, f.as_of, l.side, l.level,
  (
    select coalesce(jsonb_object_agg(name, value), '{}')
    from unnest(l.names, f.estimate[l.start : l.start + cardinality(l.names) - 1]) p (name, value)
    where value is not null
  ) as parameters,
  f.estimate[l.start + cardinality(l.names)] as objective, coalesce(f.fit_status[l.n], 'ok') as status
from tailwatch.forecasts f
join tailwatch.assets a on a.id = f.asset_id
join tailwatch.models m on m.id = f.model_id
join tailwatch.slots l on l.model_id = f.model_id;

-- q and e are the quantile and shortfall of the standardised loss, backed out of the portfolio's own VaR and ES.
create view risk.contributions as
select a.name as portfolio, m.name as model, t.side, t.level, f.as_of, w.name as asset, w.weight,
  t.loss_sign * p.mean + z.q * p.marginal as var, t.loss_sign * p.mean + z.e * p.marginal as es,
  t.loss_sign * p.mean + z.q * p.own as standalone_var,
  (t.loss_sign * p.mean + z.q * p.marginal) * a.position as var_amount,
  (t.loss_sign * p.mean + z.e * p.marginal) * a.position as es_amount
from tailwatch.forecasts f
join tailwatch.assets a on a.id = f.asset_id
join tailwatch.models m on m.id = f.model_id
join tailwatch.targets t on t.model_id = f.model_id
cross join lateral (select cardinality(f.breakdown) / 3 as k offset 0) c
cross join lateral (
  select (f.var[t.n] - t.loss_sign * f.breakdown[3 * k + 1]) / nullif(f.breakdown[3 * k + 2], 0) as q,
    (f.es[t.n] - t.loss_sign * f.breakdown[3 * k + 1]) / nullif(f.breakdown[3 * k + 2], 0) as e
  offset 0
) z
cross join lateral unnest(f.breakdown[1 : k], f.breakdown[k + 1 : 2 * k], f.breakdown[2 * k + 1 : 3 * k])
  with ordinality p (mean, marginal, own, n)
join tailwatch.model_members w on w.model_id = f.model_id and w.n = p.n
where a.is_portfolio and f.breakdown is not null;

create view risk.correlations as
select a.name as portfolio, m.name as model, c.as_of, x.name as asset_a, y.name as asset_b, p.correlation
from tailwatch.correlations c
join tailwatch.assets a on a.id = c.asset_id
join tailwatch.models m on m.id = c.model_id
cross join lateral unnest(c.with_later_members) with ordinality p (correlation, gap)
join tailwatch.model_members x on x.model_id = c.model_id and x.n = c.member
join tailwatch.model_members y on y.model_id = c.model_id and y.n = c.member + p.gap;

create view risk.stressed as
select a.name as portfolio, s.side, s.level, s.as_of, s.period_start, s.period_end, s.var, s.es,
  s.var * a.position as var_amount, s.es * a.position as es_amount
from tailwatch.stressed s
join tailwatch.assets a on a.id = s.asset_id;

create view risk.alerts as
select id, kind, asset, model, as_of, payload, sent_at, channel, payload ->> 'message' as message,
  (payload ->> 'page')::boolean as page, run_id, raised_at
from tailwatch.alerts;

create view risk.rejects as
select source, position, reason, raw, run_id, rejected_at from tailwatch.rejects;

create view risk.runs as
select id, started_at, finished_at,
  case when status = 'running' and seen_at < now() - interval '5 minutes' then 'lost' else status end as status,
  prices, rejects, forecasts, fallbacks, alerts, version, settings, error
from tailwatch.runs;

comment on view risk.prices is 'One row per asset and day: the price that stands.';
comment on view risk.models is 'One row per asset and model: what is being forecast, and how.';
comment on view risk.forecasts is 'One row per asset, model, side, level and day.';
comment on view risk.forecast_history is 'Every version of every forecast that was ever published.';
comment on view risk.backtests is 'The running tests, per asset, model, side, level, span and day scored.';
comment on view risk.latest is 'The newest forecast per asset, model, side and level, with its running tests.';
comment on view risk.fits is 'One row per fit and day.';
comment on view risk.contributions is 'Each member''s share of a portfolio''s VaR and ES. The shares sum to the total.';
comment on view risk.correlations is 'Forecast correlations, each pair once. Above 25 members, the newest day only.';
comment on view risk.stressed is 'A portfolio''s one-day historical VaR and ES over its worst 250 days, at today''s weights.';
comment on view risk.alerts is 'Every alert raised.';
comment on view risk.rejects is 'Every record that was refused.';
comment on view risk.runs is 'One row per run.';

-- A column means the same in every view that has it, unless a "view.column" line says otherwise.
do $$
declare
  meanings constant jsonb := jsonb_object(array[
    ['asset', 'The asset''s or portfolio''s name.'],
    ['contributions.asset', 'The member.'],
    ['portfolio', 'The portfolio''s name.'],
    ['model', 'The model''s name in the pipeline file.'],
    ['side', 'long or short. A long position loses when the price falls.'],
    ['level', 'The confidence level, such as 0.99.'],
    ['fits.side', 'long or short; null when the fit serves both sides.'],
    ['fits.level', 'The confidence level; null when the fit serves every level.'],
    ['as_of', 'The last day whose close was used.'],
    ['backtests.as_of', 'The last day scored: the realized_on of the newest forecast counted.'],
    ['forecast_as_of', 'The as_of of the newest forecast counted, which joins to risk.forecasts.'],
    ['alerts.as_of', 'The trading day that the alert is about, if any.'],
    ['var', 'Value at Risk: a fraction of the position, or price units under absolute returns. Positive is a loss.'],
    ['es', 'Expected Shortfall, in the units of var. Null where the model defines none.'],
    ['sigma', 'The forecast standard deviation of the next day''s return, in the units of var. Null where the model has none.'],
    ['var_amount', 'var times the position in the pipeline file; null without one.'],
    ['es_amount', 'es times the position in the pipeline file; null without one.'],
    ['forecast_history.var_amount', 'var times the position at the time of publication.'],
    ['forecast_history.es_amount', 'es times the position at the time of publication.'],
    ['status', 'ok, or which fallback gave the figure and why.'],
    ['realized_on', 'The day of the price that scored the forecast; null until it arrives.'],
    ['loss', 'The loss from as_of to realized_on, in the units of var.'],
    ['exceeded', 'Whether loss is greater than var; null until scored.'],
    ['horizon', 'The number of trading days that a forecast covers.'],
    ['run_id', 'The run that wrote the row: risk.runs.id.'],
    ['published_at', 'When this version was written.'],
    ['superseded_at', 'When this version was withdrawn or replaced; null while it stands.'],
    ['span', 'all, or last_250 for the last 250 days scored.'],
    ['tested_through', 'The last day scored.'],
    ['observations', 'Days scored.'],
    ['exceedances', 'Days on which the loss was greater than VaR.'],
    ['kupiec_p', 'P-value of Kupiec''s test that exceedances come at the promised rate.'],
    ['independence_p', 'P-value of the test that exceedances do not cluster. Null for overlapping horizons or too few days.'],
    ['christoffersen_p', 'P-value of Christoffersen''s joint test of rate and independence. Null when independence_p is.'],
    ['zone', 'The Basel traffic light: green, yellow or red.'],
    ['latest.zone', 'The Basel traffic light over all history. The regulatory one is zone_250.'],
    ['observations_250', 'observations, over the last 250 days scored.'],
    ['exceedances_250', 'exceedances, over the last 250 days scored.'],
    ['kupiec_p_250', 'kupiec_p, over the last 250 days scored.'],
    ['independence_p_250', 'independence_p, over the last 250 days scored.'],
    ['christoffersen_p_250', 'christoffersen_p, over the last 250 days scored.'],
    ['zone_250', 'The Basel traffic light over the last 250 days scored.'],
    ['e_var', 'The e-process against VaR, over all history. 20 rejects at 5% however often it is read.'],
    ['e_es', 'The e-process against ES, over all history. Null where the model has no ES.'],
    ['e_var_max', 'The highest e_var so far.'],
    ['e_es_max', 'The highest e_es so far.'],
    ['parameters', 'The estimates by name, in the units of the returns.'],
    ['objective', 'The log-likelihood, or the minimised sum of a quantile model.'],
    ['trade_date', 'The trading day.'],
    ['close', 'The closing price.'],
    ['split', 'The split effective that day: 2 for two-for-one.'],
    ['dividend', 'The dividend per share that went ex that day.'],
    ['revision', 'The revision of the message that stands, if it had one.'],
    ['models.kind', 'The catalogue name of the model, such as garch-evt.'],
    ['options', 'The model''s window, levels and other options.'],
    ['is_portfolio', 'Whether the asset is a portfolio.'],
    ['returns', 'log, simple or absolute.'],
    ['models.position', 'The size of the position, or the portfolio''s value; null without one.'],
    ['weight', 'The member''s weight. Negative is short.'],
    ['standalone_var', 'The VaR of the member''s weighted position on its own, under the portfolio''s tail.'],
    ['asset_a', 'The member listed first.'],
    ['asset_b', 'The member listed later.'],
    ['correlation', 'The conditional correlation forecast for the next day.'],
    ['period_start', 'The first day of the worst period.'],
    ['period_end', 'The last day of the worst period.'],
    ['alerts.id', 'The alert''s id, the same on every delivery.'],
    ['alerts.kind', 'What happened, such as exceedance or frozen_price.'],
    ['payload', 'The message as it is sent to Kafka.'],
    ['sent_at', 'When Kafka acknowledged it; null until then.'],
    ['channel', 'exceedance, model, data or run: which topic it goes to.'],
    ['message', 'One line for a person.'],
    ['page', 'Whether the pipeline file asks that it page someone.'],
    ['raised_at', 'When it was stored.'],
    ['source', 'The file or topic.'],
    ['rejects.position', 'The line, or the partition and offset.'],
    ['reason', 'Why it was refused.'],
    ['raw', 'The record as it came, shortened if long.'],
    ['rejected_at', 'When it was stored.'],
    ['runs.id', 'The run''s number.'],
    ['started_at', 'When it started.'],
    ['finished_at', 'When it ended; null while it runs, or if it was killed.'],
    ['runs.status', 'running, ok, failed, stopped (by a signal), or lost (silent for five minutes).'],
    ['prices', 'Prices added, changed or withdrawn.'],
    ['rejects', 'Records refused.'],
    ['forecasts', 'Forecasts written.'],
    ['fallbacks', 'Forecasts that came from a fallback.'],
    ['alerts', 'Alerts raised.'],
    ['version', 'The release of tailwatch.'],
    ['settings', 'The pipeline settings, without secrets.'],
    ['error', 'Why it failed.']
  ]);
  c record;
begin
  for c in select table_name, column_name from information_schema.columns where table_schema = 'risk' loop
    execute format('comment on column risk.%I.%I is %L', c.table_name, c.column_name,
      coalesce(meanings ->> (c.table_name || '.' || c.column_name), meanings ->> c.column_name::text));
  end loop;
end
$$;

-- What `tailwatch backtest --store` found. Rows carry names, not ids, so they outlive a change to the pipeline file.

create table tailwatch.stored_backtests (
  asset text not null,
  model text not null,
  distribution text not null,
  side text not null,
  level float8 not null,
  horizon integer not null,
  first_day date not null,
  last_day date not null,
  verdict text not null,
  faults text[] not null,
  observations integer not null,
  exceedances integer not null,
  expected_exceedances float8 not null,
  zone text not null,
  kupiec_statistic float8,
  kupiec_p float8,
  kupiec_exact_p float8,
  independence_statistic float8,
  independence_p float8,
  independence_simulated_p float8,
  christoffersen_statistic float8,
  christoffersen_p float8,
  christoffersen_simulated_p float8,
  dynamic_quantile_statistic float8,
  dynamic_quantile_p float8,
  dynamic_quantile_simulated_p float8,
  duration_statistic float8,
  duration_p float8,
  duration_simulated_p float8,
  duration_shape float8,
  violation_size float8,
  quantile_loss float8,
  e_var float8,
  e_var_max float8,
  es_observations integer not null,
  embrechts_d1 float8,
  embrechts_d2 float8,
  embrechts_d float8,
  mcneil_frey_statistic float8,
  mcneil_frey_p float8,
  acerbi_szekely_z2 float8,
  acerbi_szekely_p float8,
  fz0 float8,
  e_es float8,
  e_es_max float8,
  compared_models text[] not null,
  shared_observations integer not null,
  shared_kupiec_p float8,
  quantile_score float8,
  quantile_rank integer,
  quantile_diebold_mariano float8,
  quantile_diebold_mariano_p float8,
  quantile_confidence_set_p float8,
  quantile_in_confidence_set boolean,
  fz0_score float8,
  fz0_rank integer,
  fz0_diebold_mariano float8,
  fz0_diebold_mariano_p float8,
  fz0_confidence_set_p float8,
  fz0_in_confidence_set boolean,
  reasons jsonb not null,
  draws integer not null,
  seed integer not null,
  stored_at timestamptz not null,
  primary key (asset, model, side, level, first_day, last_day)
);

create view risk.stored_backtests as select * from tailwatch.stored_backtests;

comment on view risk.stored_backtests is 'The full backtest and ranking of each asset, model, side, level and period, from tailwatch backtest --store.';
comment on column risk.stored_backtests.asset is 'The asset or portfolio.';
comment on column risk.stored_backtests.model is 'The model''s name in the pipeline file.';
comment on column risk.stored_backtests.distribution is 'Where its tail comes from: normal, t, skewt, evt, empirical or none.';
comment on column risk.stored_backtests.side is 'long or short.';
comment on column risk.stored_backtests.level is 'The confidence level, such as 0.99.';
comment on column risk.stored_backtests.horizon is 'Days that each forecast covers.';
comment on column risk.stored_backtests.first_day is 'The first day scored.';
comment on column risk.stored_backtests.last_day is 'The last day scored.';
comment on column risk.stored_backtests.verdict is 'holds; doubtful (a test rejects at 5%); rejected (even after allowing for the number of tests); or too few days.';
comment on column risk.stored_backtests.faults is 'What the tests that reject point to, such as VaR too low.';
comment on column risk.stored_backtests.observations is 'Forecasts scored.';
comment on column risk.stored_backtests.exceedances is 'Losses beyond VaR.';
comment on column risk.stored_backtests.expected_exceedances is 'observations × (1 − level).';
comment on column risk.stored_backtests.zone is 'The Basel zone of the period: green, yellow or red.';
comment on column risk.stored_backtests.kupiec_statistic is 'Kupiec''s likelihood ratio for the rate of exceedances.';
comment on column risk.stored_backtests.kupiec_p is 'Kupiec''s chi-square p-value.';
comment on column risk.stored_backtests.kupiec_exact_p is 'Kupiec''s exact binomial p-value.';
comment on column risk.stored_backtests.independence_statistic is 'The likelihood ratio for an exceedance depending on the day before.';
comment on column risk.stored_backtests.independence_p is 'The independence test''s chi-square p-value.';
comment on column risk.stored_backtests.independence_simulated_p is 'The independence test''s simulated p-value: the one to judge by.';
comment on column risk.stored_backtests.christoffersen_statistic is 'The sum of the Kupiec and independence ratios.';
comment on column risk.stored_backtests.christoffersen_p is 'The Christoffersen test''s chi-square p-value.';
comment on column risk.stored_backtests.christoffersen_simulated_p is 'The Christoffersen test''s simulated p-value: the one to judge by.';
comment on column risk.stored_backtests.dynamic_quantile_statistic is 'Engle and Manganelli''s statistic for predictable exceedances.';
comment on column risk.stored_backtests.dynamic_quantile_p is 'The dynamic quantile test''s chi-square p-value.';
comment on column risk.stored_backtests.dynamic_quantile_simulated_p is 'The dynamic quantile test''s simulated p-value: the one to judge by.';
comment on column risk.stored_backtests.duration_statistic is 'The likelihood ratio of Weibull against exponential waits between exceedances.';
comment on column risk.stored_backtests.duration_p is 'The duration test''s chi-square p-value.';
comment on column risk.stored_backtests.duration_simulated_p is 'The duration test''s simulated p-value: the one to judge by.';
comment on column risk.stored_backtests.duration_shape is 'The Weibull shape of the waits. Below 1, exceedances cluster.';
comment on column risk.stored_backtests.violation_size is 'The mean of loss − VaR over the exceedances.';
comment on column risk.stored_backtests.quantile_loss is 'The mean quantile loss. Lower is better.';
comment on column risk.stored_backtests.e_var is 'The e-process against VaR at the end of the period, starting from 1.';
comment on column risk.stored_backtests.e_var_max is 'The highest e_var of the period. 20 rejects at 5%.';
comment on column risk.stored_backtests.es_observations is 'Forecasts with a positive ES, on which the ES tests are made.';
comment on column risk.stored_backtests.embrechts_d1 is 'The mean of loss − ES over the exceedances.';
comment on column risk.stored_backtests.embrechts_d2 is 'The mean of loss − ES beyond its own quantile at the level.';
comment on column risk.stored_backtests.embrechts_d is 'The mean of |embrechts_d1| and |embrechts_d2|. Nearer 0 is better.';
comment on column risk.stored_backtests.mcneil_frey_statistic is 'The t statistic of (loss − ES) / sigma over the exceedances, with VaR for sigma where the model has none.';
comment on column risk.stored_backtests.mcneil_frey_p is 'The McNeil–Frey bootstrap p-value against an ES that is too low.';
comment on column risk.stored_backtests.acerbi_szekely_z2 is 'Acerbi and Székely''s Z2. Negative when tail risk is understated.';
comment on column risk.stored_backtests.acerbi_szekely_p is 'The simulated chance of a Z2 this low.';
comment on column risk.stored_backtests.fz0 is 'The mean FZ0 loss of VaR and ES together. Lower is better.';
comment on column risk.stored_backtests.e_es is 'The e-process against ES at the end of the period, starting from 1.';
comment on column risk.stored_backtests.e_es_max is 'The highest e_es of the period. 20 rejects at 5%.';
comment on column risk.stored_backtests.compared_models is 'The models ranked together, the lowest quantile loss first.';
comment on column risk.stored_backtests.shared_observations is 'The days that all of compared_models share, on which they are ranked.';
comment on column risk.stored_backtests.shared_kupiec_p is 'Kupiec''s p-value on the shared days. The success rate is the share above 0.05.';
comment on column risk.stored_backtests.quantile_score is 'The mean quantile loss on the shared days.';
comment on column risk.stored_backtests.quantile_rank is 'The place by quantile loss; 1 is best.';
comment on column risk.stored_backtests.quantile_diebold_mariano is 'The Diebold–Mariano statistic of quantile loss against the best model; null for that one.';
comment on column risk.stored_backtests.quantile_diebold_mariano_p is 'The two-sided Diebold–Mariano p-value by quantile loss.';
comment on column risk.stored_backtests.quantile_confidence_set_p is 'The model confidence set''s p-value by quantile loss.';
comment on column risk.stored_backtests.quantile_in_confidence_set is 'Whether the model is in the 95% confidence set by quantile loss.';
comment on column risk.stored_backtests.fz0_score is 'The mean FZ0 loss on the shared days.';
comment on column risk.stored_backtests.fz0_rank is 'The place by FZ0 loss; 1 is best.';
comment on column risk.stored_backtests.fz0_diebold_mariano is 'The Diebold–Mariano statistic of FZ0 loss against the best model; null for that one.';
comment on column risk.stored_backtests.fz0_diebold_mariano_p is 'The two-sided Diebold–Mariano p-value by FZ0 loss.';
comment on column risk.stored_backtests.fz0_confidence_set_p is 'The model confidence set''s p-value by FZ0 loss.';
comment on column risk.stored_backtests.fz0_in_confidence_set is 'Whether the model is in the 95% confidence set by FZ0 loss.';
comment on column risk.stored_backtests.reasons is 'By test, why its figures are null.';
comment on column risk.stored_backtests.draws is 'The most draws behind a simulated p-value.';
comment on column risk.stored_backtests.seed is 'The seed of those draws.';
comment on column risk.stored_backtests.stored_at is 'When it was stored. A later correction to prices does not update it.';

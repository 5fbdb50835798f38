import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { lines, read } from './reading.js';

/** Invented prices in each vendor's layout: 1234.5 on 13 January 2020 and 1240.25 on the 14th. */
const VENDORS: [vendor: string, text: string, asset?: string, encoding?: string][] = [
  [
    'Stooq',
    'Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie,Wolumen\n2020-01-13,1230,1250,1220,1234.5,900\n2020-01-14,1235,1250,1220,1240.25,800',
  ],
  [
    'Stooq in bulk',
    '<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>\nAB.US,D,20200113,000000,1230,1250,1220,1234.5,900,0\nAB.US,D,20200114,000000,1235,1250,1220,1240.25,800,0',
    'AB.US',
  ],
  [
    'Finam',
    '<TICKER>;<PER>;<DATE>;<TIME>;<OPEN>;<HIGH>;<LOW>;<CLOSE>;<VOL>\nAB;D;200113;000000;1230;1250;1220;1234.5;900\nAB;D;200114;000000;1235;1250;1220;1240.25;800',
    'AB',
  ],
  ['MetaTrader 4', '2020.01.13,00:00,1230,1250,1220,1234.5,900\n2020.01.14,00:00,1235,1250,1220,1240.25,800'],
  [
    'MetaTrader 5',
    '<DATE>\t<OPEN>\t<HIGH>\t<LOW>\t<CLOSE>\t<TICKVOL>\t<VOL>\t<SPREAD>\n2020.01.13\t1230\t1250\t1220\t1234.5\t900\t0\t2\n2020.01.14\t1235\t1250\t1220\t1240.25\t800\t0\t2',
    'x',
    'utf-16',
  ],
  [
    'TradingView',
    'time,open,high,low,close,MA,Volume,Volume MA\n1578925800,1230,1250,1220,1234.5,NaN,900,NaN\n1579012200,1235,1250,1220,1240.25,1237,800,850',
  ],
  [
    'TradingView with ISO times',
    'time,open,high,low,close\n2020-01-13T09:00:00+09:00,1230,1250,1220,1234.5\n2020-01-14T08:00:00+09:00,1235,1250,1220,1240.25',
  ],
  [
    'Alpha Vantage',
    'timestamp,open,high,low,close,adjusted_close,volume,dividend_amount,split_coefficient\n2020-01-14,1,3,1,2,1240.25,800,0.5,2.0\n2020-01-13,1,5,1,4,1234.5,900,0.0000,1.0',
  ],
  [
    'Alpha Vantage through pandas',
    'date,1. open,2. high,3. low,4. close,5. volume\n2020-01-13,1230,1250,1220,1234.5,900\n2020-01-14,1235,1250,1220,1240.25,800',
  ],
  [
    'Binance',
    '1578873600000,1230.00,1250.00,1220.00,1234.50,90.1,1578959999999,111000.2,310,40.2,50000.1,0\n1578960000000,1235.00,1250.00,1220.00,1240.25,80.4,1579046399999,99000.3,280,38.1,47000.9,0',
  ],
  [
    'Binance with headings',
    'open_time,open,high,low,close,volume,close_time,quote_volume,count\n1578873600000000,1230,1250,1220,1234.5,90,1578959999999999,111000,310\n1578960000000000,1235,1250,1220,1240.25,80,1579046399999999,99000,280',
  ],
  [
    'CryptoDataDownload',
    'https://example.com\nUnix,Date,Symbol,Open,High,Low,Close,Volume BTC,Volume USDT,tradecount\n1578960000000,2020-01-14,BTCUSDT,1235,1250,1220,1240.25,8,9,1\n1578873600000,2020-01-13,BTCUSDT,1230,1250,1220,1234.5,8,9,1',
    'BTCUSDT',
  ],
  [
    'CoinGecko',
    'snapped_at,price,market_cap,total_volume\n2020-01-13 00:00:00 UTC,1234.5,9e9,5\n2020-01-14 00:00:00 UTC,1240.25,9e9,6',
  ],
  [
    'CoinMarketCap',
    'timeOpen;timeClose;timeHigh;timeLow;name;open;high;low;close;volume;marketCap;timestamp\n"2020-01-14T00:00:00.000Z";"2020-01-14T23:59:59.999Z";"2020-01-14T03:00:00.000Z";"2020-01-14T04:00:00.000Z";"2781";1235;1250;1220;1240.25;8;9;"2020-01-14T23:59:59.999Z"\n"2020-01-13T00:00:00.000Z";"2020-01-13T23:59:59.999Z";"2020-01-13T03:00:00.000Z";"2020-01-13T04:00:00.000Z";"2781";1230;1250;1220;1234.5;8;9;"2020-01-13T23:59:59.999Z"',
  ],
  [
    'Dukascopy',
    'Gmt time,Open,High,Low,Close,Volume\n13.01.2020 00:00:00.000,1230,1250,1220,1234.5,9\n14.01.2020 00:00:00.000,1235,1250,1220,1240.25,8',
  ],
  [
    'Bundesbank',
    '"";BBK.D.X;BBK.D.X_FLAGS\n"";Goldpreis in London / 1 Feinunze = ... USD;\nDezimalstellen;2;\nEinheit;USD;\nStand vom;20.12.2024 15:59:30 Uhr;\n2020-01-12;.;Kein Wert vorhanden\n2020-01-13;1234,50;\n2020-01-14;1240,25;\n"";"Allgemein: Quelle";',
    'BBK.D.X',
  ],
  [
    'Euronext',
    '"Historical Data"\n"From 2020-01-13 to 2020-01-14"\nFR0000000000\nDate;Open;High;Low;Last;Close;"Number of Shares";"Number of Trades";Turnover;vwap\n14/01/2020;1235;1250;1220;1241;1240.25;800;7;99;1236.1\n13/01/2020;1230;1250;1220;1235;1234.50;900;8;98;1233.2',
  ],
  [
    'the ECB’s data portal',
    'KEY,FREQ,CURRENCY,TIME_PERIOD,OBS_VALUE,OBS_STATUS,DECIMALS,UNIT_MULT\nEXR.D.KRW,D,KRW,2020-01-13,1234.5,A,2,0\nEXR.D.KRW,D,KRW,2020-01-14,1240.25,A,2,0',
  ],
  [
    'the Federal Reserve',
    '"Series Description","Won per dollar"\n"Unit:","Currency"\n"Multiplier:","1"\n"Time Period","RXI_N.B.KO"\n2020-01-10,ND\n2020-01-13,1234.5\n2020-01-14,1240.25',
    'RXI_N.B.KO',
  ],
  [
    'the Bank of Canada',
    '"TERMS"\n"https://example.com"\n\n"SERIES"\n"id","label","description"\n"FXAB","A/B","Daily rate"\n\n"OBSERVATIONS"\n"date","FXAB"\n"2020-01-13","1234.5"\n"2020-01-14","1240.25"',
    'FXAB',
  ],
  [
    'CRSP',
    'PERMNO,date,TICKER,PRC,VOL,RET\n10001,20200113,AB,1234.5,900,0.01\n10001,20200114,AB,1240.25,800,0.004',
    'AB',
  ],
  [
    'Tiingo',
    'date,close,high,low,open,volume,adjClose,adjHigh,adjLow,adjOpen,adjVolume,divCash,splitFactor\n2020-01-13,2,3,1,2,9,1234.5,1250,1220,1230,9,0.0,1.0\n2020-01-14,2,3,1,2,9,1240.25,1250,1220,1235,9,0.1,1.0',
  ],
  ['Google Finance', 'Date,Close\n1/13/2020 16:00:00,1234.5\n1/14/2020 16:00:00,1240.25'],
  [
    'a table copied from Yahoo',
    'Date\tOpen\tHigh\tLow\tClose*\tAdj Close**\tVolume\nJan 14, 2020\t1,235.00\t1,250.00\t1,220.00\t1,249.00\t1,240.25\t1,800\nJan 13, 2020\t1,230.00\t1,250.00\t1,220.00\t1,249.00\t1,234.50\t1,900\n*Close price adjusted for splits.',
  ],
  [
    'yfinance’s history',
    'Date,Open,High,Low,Close,Volume,Dividends,Stock Splits\n2020-01-13 00:00:00+09:00,1230,1250,1220,1234.5,9,0.0,0.0\n2020-01-14 00:00:00+09:00,1235,1250,1220,1240.25,9,0.2,4.0',
  ],
  ['R’s write.csv', '"","date","close"\n"1",2020-01-13,1234.5\n"2",2020-01-14,1240.25'],
  ['R’s write.csv2', '"";"date";"close"\n"1";2020-01-13;1234,5\n"2";2020-01-14;1240,25'],
  ['R’s write.table', '"date" "close"\n"1" 2020-01-13 1234.5\n"2" 2020-01-14 1240.25'],
  ['R’s write.table with dates as row names', '"open" "close"\n"2020-01-13" 1230 1234.5\n"2020-01-14" 1235 1240.25'],
  [
    'quantmod',
    '"Index","AB.Open","AB.High","AB.Low","AB.Close","AB.Volume","AB.Adjusted"\n2020-01-13,1,3,1,2,9,1234.5\n2020-01-14,1,3,1,2,9,1240.25',
    'AB',
  ],
  ['pandas, saved twice', ',Unnamed: 0,Date,AB\n0,7,2020-01-13,1234.5\n1,8,2020-01-14,1240.25', 'AB'],
  ['a pandas Series', ',0\n2020-01-13,1234.5\n2020-01-14,1240.25'],
  [
    'PowerShell',
    '#TYPE System.Management.Automation.PSCustomObject\n"Date","Close"\n"1/13/2020 12:00:00 AM","1234.5"\n"1/14/2020 12:00:00 AM","1240.25"',
    'x',
    'utf-16',
  ],
  ['psql', '    date    |  close\n------------+---------\n 2020-01-13 |  1234.5\n 2020-01-14 | 1240.25\n(2 rows)'],
  ['Markdown', '| Date | Close |\n|---|--:|\n| 2020-01-13 | 1234.5 |\n| 2020-01-14 | 1240.25 |'],
  ['aligned columns', 'DATE          VALUE\n2020-01-13   1234.5\n2020-01-14  1240.25'],
  ['Excel with its separator line', 'sep=;\nDatum;Kurs\n13.01.2020;1.234,50 €\n14.01.2020;1.240,25 €', 'x', 'cp1252'],
  ['Excel after opening with the wrong separator', '"date,close"\n"2020-01-13,1234.5"\n"2020-01-14,1240.25"'],
  [
    'German',
    'Datum;Erster;Hoch;Tief;Schlusskurs;Stücke;Volumen\n14.01.20;1.235,00;1.250,00;1.220,00;1.240,25;800;9\n13.01.20;1.230,00;1.250,00;1.220,00;1.234,50;900;9',
    'x',
    'cp1252',
  ],
  ['Swiss', "Datum;Schluss\n13.01.2020;CHF 1'234.50\n14.01.2020;CHF 1’240.25"],
  [
    'French',
    'Date;Ouverture;Plus haut;Plus bas;Cours de clôture\n13 janv. 2020;1 230;1 250;1 220;1\u00a0234,5\n14 janv. 2020;1 235;1 250;1 220;1\u00a0240,25',
    'x',
    'cp1252',
  ],
  ['French on an old Mac', 'Date;Clôture;Ouverture\r13/01/2020;1234,5;1230\r14/01/2020;1240,25;1235', 'x', 'macintosh'],
  [
    'Boursorama',
    'date\touv\thaut\tbas\tclot\tvol\tdevise\t\n13/01/2020 00:00\t1230\t1250\t1220\t1234.5\t9\tEUR\t\n14/01/2020 00:00\t1235\t1250\t1220\t1240.25\t9\tEUR\t',
  ],
  [
    'Spanish',
    '"Fecha","Último","Apertura","Máximo","Mínimo","Vol.","% var."\n"14.01.2020","1.240,25","1.235,00","1.250,00","1.220,00","8,1M","0,47%"\n"13.01.2020","1.234,50","1.230,00","1.250,00","1.220,00","9,2M","-0,10%"',
  ],
  ['Brazilian', 'Data;Preço de Fechamento\n13/01/2020;R$ 1.234,50\n14/01/2020;R$ 1.240,25', 'x', 'cp1252'],
  [
    'Swedish',
    'sep=;\nDate;Bid;Ask;Opening price;High price;Low price;Closing price;Average price;Total volume;\n2020-01-14;1,1;1,2;1235;1250;1220;1 240,25;1,3;9;\n2020-01-13;1,1;1,2;1230;1250;1220;1 234,50;1,3;9;',
  ],
  [
    'Polish',
    'Data;Kurs otwarcia;Kurs zamknięcia\n13.01.2020;1230;1 234,50 zł\n14.01.2020;1235;1 240,25 zł',
    'x',
    'cp1250',
  ],
  [
    'Turkish',
    'Tarih;Şimdi;Açılış;Yüksek;Düşük;Hac.;Fark %\n14.01.2020;1.240,25;1.235;1.250;1.220;8,1M;%0,47\n13.01.2020;1.234,50;1.230;1.250;1.220;9,2M;-%0,10',
    'x',
    'cp1254',
  ],
  [
    'Russian',
    'Дата;Цена;Откр.;Макс.;Мин.;Объём;Изм. %\n14.01.2020;1 240,25;1 235;1 250;1 220;8,1M;0,47%\n13.01.2020;1 234,50;1 230;1 250;1 220;9,2M;-0,10%',
    'x',
    'cp1251',
  ],
  ['Greek', 'Ημερομηνία;Άνοιγμα;Κλείσιμο\n13/1/2020;1230;1234,5\n14/1/2020;1235;1240,25', 'x', 'cp1253'],
  [
    'Japanese',
    '日付,始値,高値,安値,終値,出来高,調整後終値\n2020年1月14日,1,3,1,2,9,"1,240.25"\n2020年1月13日,1,3,1,2,9,"1,234.5"',
    'x',
    'shift_jis',
  ],
  [
    'Chinese',
    "日期,股票代码,名称,收盘价,最高价,最低价,开盘价,前收盘,涨跌额\n2020-01-14,'600000,某某银行,1240.25,1250,1220,1235,1234.5,5.75\n2020-01-13,'600000,某某银行,1234.5,1250,1220,1230,1230,None",
    '600000',
    'gbk',
  ],
  [
    'Tushare',
    ',ts_code,trade_date,open,high,low,close,pre_close,change,pct_chg\n0,000001.SZ,20200114,1235,1250,1220,1240.25,1234.5,5.75,0.4\n1,000001.SZ,20200113,1230,1250,1220,1234.5,1230,4.5,0.3',
    '000001.SZ',
  ],
  [
    'Taiwanese',
    '"109年01月 某某 各日成交資訊"\n"日期","成交股數","開盤價","最高價","最低價","收盤價","漲跌價差",\n"109/01/13","9,000","1,230.00","1,250.00","1,220.00","1,234.50","+4.50",\n"109/01/14","8,000","1,235.00","1,250.00","1,220.00","1,240.25","+5.75",\n"說明:"',
    'x',
    'big5',
  ],
  [
    'Korean',
    '날짜\t종가\t전일비\t시가\n2020. 1. 14.\t1,240.25원\t5.75\t1,235\n2020. 1. 13.\t1,234.5원\t4.5\t1,230',
    'x',
    'cp949',
  ],
  [
    'Indian',
    'SYMBOL,SERIES,OPEN,HIGH,LOW,CLOSE,LAST,PREVCLOSE,TOTTRDQTY,TIMESTAMP,ISIN,\nAB,EQ,1230,1250,1220,1234.5,1,2,9,13-JAN-2020,INE0,\nAB,EQ,1235,1250,1220,1240.25,1,2,9,14-JAN-2020,INE0,',
    'AB',
  ],
  ['year, month and day apart', 'Year,Month,Day,Close\n2020,1,13,1234.5\n2020,1,14,1240.25'],
  [
    'the Moscow Exchange',
    'history\n\nBOARDID;TRADEDATE;SECID;VALUE;LEGALCLOSEPRICE;CLOSE\nTQBR;2020-01-13;AB;9.5;1;1234.5\nTQBR;2020-01-14;AB;9.5;1;1240.25\n\nhistory.cursor\n\nINDEX;TOTAL',
    'AB',
  ],
  [
    'ABC Bourse',
    'FR0000000001;13/01/20;1230,0;1250,0;1220,0;1234,5;900\nFR0000000001;14/01/20;1235,0;1250,0;1220,0;1240,25;800',
  ],
  ['Polygon', 't,v,o,h,l,c\n1578891600000,9,1230,1250,1220,1234.5\n1578978000000,8,1235,1250,1220,1240.25'],
  ['a fund’s prices', 'Price Date,Bid,Ask,Unit Price\n13/01/2020,1,2,1234.5\n14/01/2020,1,2,1240.25'],
  ['no headings', '2020-01-13;1234,5\n2020-01-14;1240,25'],
];

test.for(VENDORS)('reads %s', async ([, text, asset = 'x', encoding = 'utf-8']) => {
  const { prices, quotes, rejects } = await read(iconv.encode(text, encoding));
  expect(quotes).toEqual([`${asset} 2020-01-13 1234.5`, `${asset} 2020-01-14 1240.25`]);
  expect(rejects).toEqual([]);
  expect(prices.filter(({ split, dividend }) => split ?? dividend)).toEqual([]);
});

test.for([
  [
    'yfinance by field',
    'Price,Close,Close,High,High,Volume,Volume\nTicker,A,B,A,B,A,B\nDate,,,,,,\n2020-01-13,1.5,2.5,9,9,7,7\n2020-01-14,1.6,2.6,9,9,7,7',
  ],
  [
    'yfinance by ticker',
    'Ticker,A,A,A,B,B,B\nPrice,Open,Close,Adj Close,Open,Close,Adj Close\nDate,,,,,,\n2020-01-13,9,8,1.5,9,8,2.5\n2020-01-14,9,8,1.6,9,8,2.6',
  ],
  [
    'older yfinance',
    ',Adj Close,Adj Close,Close,Close\n,A,B,A,B\nDate,,,,\n2020-01-13,1.5,2.5,9,9\n2020-01-14,1.6,2.6,9,9',
  ],
  ['yfinance’s closes alone', 'Ticker,A,B\nDate,,\n2020-01-13,1.5,2.5\n2020-01-14,1.6,2.6'],
  ['flattened headings', 'Date,Close_A,Close_B,Volume_A,Volume_B\n2020-01-13,1.5,2.5,7,7\n2020-01-14,1.6,2.6,7,7'],
  [
    'tuples as headings',
    `Date,"('Close', 'A')","('Close', 'B')","('Open', 'A')"\n2020-01-13,1.5,2.5,7\n2020-01-14,1.6,2.6,7`,
  ],
  [
    'Bloomberg’s blocks',
    'A,,,B,\nDate,PX_LAST,,Date,PX_LAST\n2020-01-13,1.5,,2020-01-14,2.6\n2020-01-14,1.6,,2020-01-13,2.5',
  ],
  [
    'Bloomberg’s builder',
    'Start Date,1/13/2020,\nEnd Date,,\n,A,B\n,Last Price,Last Price\nDates,PX_LAST,PX_LAST\n1/13/2020,1.5,2.5\n1/14/2020,1.6,2.6',
  ],
  ['Datastream', 'Name,A,B\nCode,X(P),Y(P)\nCURRENCY,U$,U$\n13/01/2020,1.5,2.5\n14/01/2020,1.6,2.6'],
  ['a row of units', 'date,A,B\n,USD,EUR\n2020-01-13,1.5,2.5\n2020-01-14,1.6,2.6'],
  [
    'volumes and changes beside prices',
    'date,A,A volume,B,B change,A_ret\n2020-01-13,1.5,7,2.5,0.1,0.1\n2020-01-14,1.6,7,2.6,0.1,0.1',
  ],
  ['a long file', 'close,Ticker,date\n1.5,A,2020-01-13\n2.5,B,2020-01-13\n1.6,A,2020-01-14\n2.6,B,2020-01-14'],
  [
    'a long file with unknown headings',
    'when,kind,what,howmuch\n2020-01-13,EQ,A,1.5\n2020-01-14,EQ,A,1.6\n2020-01-13,EQ,B,2.5\n2020-01-14,EQ,B,2.6',
  ],
  ['a long file without headings', '2020-01-13,A,1.5\n2020-01-13,B,2.5\n2020-01-14,A,1.6\n2020-01-14,B,2.6'],
  [
    'a melted table',
    ',date,variable,value\n0,2020-01-13,A,1.5\n1,2020-01-14,A,1.6\n2,2020-01-13,B,2.5\n3,2020-01-14,B,2.6',
  ],
])('reads two assets from %s', async ([, text]) => {
  const { quotes, rejects } = await read(lines(text));
  expect(quotes).toEqual(['A 2020-01-13 1.5', 'A 2020-01-14 1.6', 'B 2020-01-13 2.5', 'B 2020-01-14 2.6']);
  expect(rejects).toEqual([]);
});

import { keepChartsDrawn } from './draw-charts.js';

keepChartsDrawn();

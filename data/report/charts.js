/* global document, window, echarts, ResizeObserver */
// Draws each .chart of a page from the JSON on it. Tooltips are drawn as text, never as HTML.
(() => {
  const [NAVY, TEAL, RED, GREY, INK, RULE] = [
    '#17406b',
    '#1a9684',
    '#c2452d',
    '#aeb8c4',
    '#55616f',
    '#e6eaef',
  ];
  const spanish = document.documentElement.lang === 'es';
  const locale = spanish ? 'es-MX' : 'en-GB';
  const SCALES = spanish ? ['', ' mil', ' M', ' mil M', ' bill.'] : ['', ' k', ' m', ' bn', ' tn'];

  const number = (value, digits = 0) => value.toLocaleString(locale, { maximumFractionDigits: digits });
  const percent = (value, digits = 1) => `${number(value * 100, digits)}%`;
  const day = (date, options) =>
    new Date(date).toLocaleDateString(locale, {
      timeZone: 'UTC',
      year: 'numeric',
      month: 'short',
      ...options,
    });
  function short(value) {
    const power = Math.max(0, Math.min(4, Math.floor(Math.log10(value) / 3 + 1e-9)));
    return number(value / 1000 ** power, 1) + SCALES[power];
  }

  const axis = (options) => ({
    axisLine: { show: false },
    axisTick: { show: false },
    splitLine: { lineStyle: { color: RULE } },
    nameTextStyle: { color: INK },
    ...options,
    axisLabel: { color: INK, hideOverlap: true, ...options.axisLabel },
  });
  const legend = (data) => ({
    data,
    top: 0,
    left: 0,
    itemWidth: 14,
    itemHeight: 10,
    textStyle: { color: INK },
  });
  const tooltip = (options) => ({ renderMode: 'richText', confine: true, ...options });
  const line = (values, color) => ({
    type: 'line',
    data: values,
    color,
    showSymbol: false,
    lineStyle: { width: 1.6 },
  });
  const marks = (data) => ({ silent: true, symbol: 'none', data });

  const KINDS = {
    spark: ({ values }) => ({
      grid: { left: 0, right: 0, top: 2, bottom: 2 },
      xAxis: { type: 'category', show: false, boundaryGap: false },
      yAxis: { show: false, min: 'dataMin', max: 'dataMax' },
      series: [{ ...line(values, NAVY), silent: true, lineStyle: { width: 1.2 } }],
    }),

    levels({ dates, lines, below }) {
      const time = (gridIndex) =>
        axis({
          type: 'category',
          data: dates,
          gridIndex,
          boundaryGap: false,
          splitLine: { show: false },
          axisLabel: {
            show: gridIndex === 1,
            formatter: (date) => `  ${day(date)}  `,
            alignMinLabel: 'left',
            alignMaxLabel: 'right',
          },
        });
      const describe = ([{ dataIndex: at }]) =>
        [
          day(dates[at], { day: 'numeric' }),
          ...lines.map(({ name, values }) => `${name}: ${number(values[at], 2)}`),
          `${below.name}: ${percent(below.values[at], below.digits)}`,
        ].join('\n');
      return {
        legend: { ...legend([...lines, below].map(({ name }) => name)), icon: 'roundRect', itemHeight: 4 },
        tooltip: tooltip({ trigger: 'axis', formatter: describe }),
        axisPointer: { link: [{ xAxisIndex: 'all' }] },
        // Left to make room for its labels, the lower grid would fall out of line with the upper.
        grid: [
          { left: 50, right: 8, top: 36, height: '55%', outerBoundsMode: 'none' },
          { left: 50, right: 8, bottom: 26, height: '18%', outerBoundsMode: 'none' },
        ],
        xAxis: [time(0), time(1)],
        yAxis: [
          axis({ scale: true }),
          axis({ gridIndex: 1, splitNumber: 2, axisLabel: { formatter: (value) => percent(value, 2) } }),
        ],
        series: [
          ...lines.map(({ name, values }, i) => ({ name, ...line(values, [NAVY, TEAL][i]) })),
          {
            name: below.name,
            ...line(below.values, RED),
            xAxisIndex: 1,
            yAxisIndex: 1,
            lineStyle: { width: 1 },
            areaStyle: { opacity: 0.15 },
            markLine: {
              ...marks((below.marked ?? []).map((date) => ({ xAxis: date }))),
              label: { show: false },
              lineStyle: { color: INK, width: 1 },
            },
          },
        ],
      };
    },

    weights({ series, bars, cap }) {
      const highest = Math.max(cap?.value ?? 0, ...bars.flatMap(({ values }) => values));
      const capLine =
        cap &&
        marks([
          {
            xAxis: cap.value,
            lineStyle: { color: RED, type: 'solid' },
            label: { formatter: () => cap.label, position: 'start', color: RED },
          },
        ]);
      return {
        legend: legend(bars.map(({ name }) => name)),
        tooltip: tooltip({
          trigger: 'axis',
          axisPointer: { type: 'shadow' },
          valueFormatter: (value) => percent(value, 2),
        }),
        grid: { left: 4, right: 24, top: 48, bottom: 22, containLabel: true },
        xAxis: axis({
          max: Math.ceil(highest * 21) / 20,
          axisLabel: { formatter: (value) => percent(value) },
        }),
        yAxis: axis({
          type: 'category',
          data: series,
          inverse: true,
          splitLine: { show: false },
          axisLabel: { interval: 0, width: 200, overflow: 'truncate' },
        }),
        series: bars.map(({ name, values }, i) => ({
          name,
          type: 'bar',
          data: values,
          color: i === bars.length - 1 ? NAVY : GREY,
          barGap: '10%',
          barMaxWidth: 18,
          ...(i === bars.length - 1 && {
            markLine: capLine,
            label: {
              show: true,
              position: 'right',
              color: INK,
              fontSize: 11,
              textBorderColor: '#fff',
              textBorderWidth: 3,
              formatter: ({ value }) => `${(value * 100).toFixed(1)}%`,
            },
          }),
        })),
      };
    },

    returns({ labels, bars, upright }) {
      const names = axis({
        type: 'category',
        data: labels,
        inverse: !upright,
        splitLine: { show: false },
        axisLabel: upright ? {} : { interval: 0, width: 200, overflow: 'truncate' },
      });
      const sizes = axis({ axisLabel: { formatter: (value) => percent(value, 2) } });
      const colored = (value) => ({ value, itemStyle: { color: value < 0 ? RED : TEAL } });
      const isAlone = bars.length === 1;
      return {
        legend: { ...legend(bars.map(({ name }) => name)), show: !isAlone },
        tooltip: tooltip({
          trigger: 'axis',
          axisPointer: { type: 'shadow' },
          valueFormatter: (value) => percent(value, 2),
        }),
        grid: { left: 4, right: 24, top: isAlone ? 12 : 40, bottom: 22, containLabel: true },
        xAxis: upright ? names : sizes,
        yAxis: upright ? sizes : names,
        series: bars.map(({ name, values }, i) => ({
          name,
          type: 'bar',
          data: isAlone ? values.map(colored) : values,
          color: [NAVY, TEAL][i],
          barGap: '10%',
          barMaxWidth: upright ? 40 : 18,
        })),
      };
    },

    scatter({ x, y, points, statuses }) {
      const logAxis = ({ title, thresholds }, field, nameGap) => {
        const values = [...points.map((point) => point[field]), ...thresholds.map(({ value }) => value)].map(
          Math.log10,
        );
        const [min, max] = [10 ** Math.floor(Math.min(...values)), 10 ** Math.ceil(Math.max(...values))];
        return axis({
          type: 'log',
          min,
          max,
          name: title,
          nameLocation: 'middle',
          nameGap,
          axisLabel: { formatter: short },
        });
      };
      const limits = (key, { thresholds }) =>
        thresholds.map(({ value, buffer, label }) => ({
          [key]: value,
          lineStyle: { color: RED, type: buffer ? 'dashed' : 'solid', width: 1 },
          // The easier threshold lies below or to the left, so its label goes on that side.
          label: {
            formatter: () => label,
            color: RED,
            fontSize: 11,
            position: buffer === (key === 'xAxis') ? 'insideEndTop' : 'insideEndBottom',
          },
        }));
      const STYLES = {
        other: [GREY, 'circle', 7],
        member: [NAVY, 'circle', 8],
        added: [TEAL, 'triangle', 11],
        removed: [RED, 'diamond', 11],
      };
      const groups = Object.entries(STYLES)
        .map(([status, [color, symbol, symbolSize]]) => ({
          name: statuses[status],
          type: 'scatter',
          color,
          symbol,
          symbolSize,
          data: points
            .filter((point) => point.status === status)
            .map(({ series, size, liquidity }) => ({ name: series, value: [size, liquidity] })),
          label: {
            show: status === 'added' || status === 'removed',
            position: 'right',
            fontSize: 11,
            fontWeight: 600,
            color,
            opacity: 1,
            textBorderColor: '#fff',
            textBorderWidth: 3,
            formatter: ({ name }) => name,
          },
          labelLayout: { hideOverlap: true },
          z: status === 'added' || status === 'removed' ? 8 : 2,
        }))
        .filter(({ data }) => data.length > 0);
      return {
        legend: legend(groups.map(({ name }) => name)),
        tooltip: tooltip({
          formatter: ({ name, value }) =>
            `${name}\n${x.title}: ${short(value[0])}\n${y.title}: ${short(value[1])}`,
        }),
        grid: { left: 76, right: 24, top: 40, bottom: 48 },
        xAxis: logAxis(x, 'size', 30),
        yAxis: logAxis(y, 'liquidity', 60),
        series: [
          ...groups,
          { type: 'scatter', data: [], markLine: marks([...limits('xAxis', x), ...limits('yAxis', y)]) },
        ],
      };
    },
  };

  const ON_PAPER = [690, 280];
  let printing = false;
  window.addEventListener('beforeprint', () => (printing = true));
  window.addEventListener('afterprint', () => (printing = false));

  const textStyle = { fontFamily: window.getComputedStyle(document.body).fontFamily };
  for (const element of document.querySelectorAll('.chart')) {
    const chart = echarts.init(element, null, {
      renderer: 'svg',
      width: element.clientWidth || 90,
      height: element.clientHeight || 24,
    });
    chart.setOption({
      animation: false,
      textStyle,
      ...KINDS[element.dataset.kind](JSON.parse(element.dataset.chart)),
    });
    // The page is laid out for paper after the last script runs, so the drawing must be able to scale by itself.
    const fit = (width = element.clientWidth, height = element.clientHeight) => {
      if (width === 0) return;
      chart.resize({ width, height });
      chart.getZr().flush();
      element.querySelector('svg').setAttribute('viewBox', `0 0 ${width} ${height}`);
    };
    fit();
    new ResizeObserver(() => printing || fit()).observe(element);
    if (element.dataset.kind === 'spark') continue;
    window.addEventListener('beforeprint', () => fit(...ON_PAPER));
    window.addEventListener('afterprint', () => fit());
  }
})();

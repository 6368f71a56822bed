"""A cactus plot as SVG: how many instances each tool solves within a given time each."""
import math
from html import escape

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 720, 420, 70, 24, 44, 52
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#555555"]


def cactus(title: str, times: dict[str, list[float]], instances: int) -> str:
    every = [t for series in times.values() for t in series] or [1.0]
    low = math.floor(math.log10(min(every)))
    high = max(low + 1, math.ceil(math.log10(max(every))))

    def x(count: float) -> float:
        return round(LEFT + (WIDTH - LEFT - RIGHT) * count / instances, 1)

    def y(exponent: float) -> float:
        return round(HEIGHT - BOTTOM - (HEIGHT - TOP - BOTTOM) * (exponent - low) / (high - low), 1)

    def text(at_x: float, at_y: float, words: object, anchor: str = "middle", colour: str = "#222") -> str:
        return f'<text x="{at_x}" y="{at_y}" text-anchor="{anchor}" fill="{colour}">{escape(str(words))}</text>'

    parts = [f'<title>{escape(title)}</title><rect width="100%" height="100%" fill="white"/>',
             text(WIDTH / 2, 24, title), text(x(instances / 2), HEIGHT - 12, "instances solved, quickest first")]
    for exponent in range(low, high + 1):
        label = f"{10.0 ** exponent:g} s" if exponent >= 0 else f"{10.0 ** (exponent + 3):g} ms"
        parts += [f'<path d="M{x(0)} {y(exponent)}H{x(instances)}" stroke="#ddd"/>',
                  text(LEFT - 8, y(exponent) + 4, label, "end")]
    step = next(s * 10 ** e for e in range(9) for s in (1, 2, 5) if instances <= 10 * s * 10 ** e)
    for count in range(0, instances + 1, step):
        parts += [f'<path d="M{x(count)} {y(low)}V{y(high)}" stroke="#eee"/>', text(x(count), y(low) + 18, count)]
    for index, ((tool, series), colour) in enumerate(zip(times.items(), COLOURS)):
        points = " ".join(f"{x(i + 1)},{y(math.log10(t))}" for i, t in enumerate(sorted(series)))
        parts += [f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>',
                  text(x(instances * 0.45), TOP + 22 + 18 * index, f"{tool}: {len(series)}", "start", colour)]
    return (f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" height="{HEIGHT}"'
            ' font-family="sans-serif" font-size="13">\n' + "\n".join(parts) + "\n</svg>\n")

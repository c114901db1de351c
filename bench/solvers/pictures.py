"""The manual's pictures: text taken off a facade, and shadows off a face. All is generated."""
import subprocess
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import font_manager
from PIL import Image, ImageDraw, ImageFont

from common import Array, save
from rpca import BUILD

LIGHTS = 48


def decompose(folder: str, arguments: str) -> None:
    print(f'sunder decompose {arguments}', flush=True)
    subprocess.run([BUILD / 'sunder', 'decompose', *arguments.split()], cwd=folder, check=True)


def show(rows: list[list[Array]], titles: list[str], name: str, size: tuple[float, float]) -> None:
    figure, axes = plt.subplots(len(rows), len(rows[0]), figsize=size, layout='constrained',
                                squeeze=False)
    for (i, j), axis in np.ndenumerate(axes):
        axis.imshow(rows[i][j], cmap='gray', vmin=0, vmax=255)
        axis.set_title('' if i else titles[j])
        axis.axis('off')
    save(figure, name)


def facade() -> Array:
    y, x = np.mgrid[:240, :320]
    floor, bay = y % 48, x % 40
    frame = (floor > 9) & (floor < 40) & (bay > 7) & (bay < 32)
    glass = (floor > 11) & (floor < 38) & (bay > 9) & (bay < 30) & (bay != 20) & (floor != 21)
    wall = np.multiply.outer(1 - 0.15 * (y % 6 == 0) - 0.3 * (floor > 44), [170, 105, 80])
    sky = np.multiply.outer(1.2 - y / 400, [70, 105, 140])
    picture = np.where(glass[..., None], sky, np.where(frame[..., None], 205, wall))
    lit: Array = picture * (0.75 + x / 1200)[..., None]
    return lit.astype(np.uint8)


def remove_text() -> None:
    clean = facade()
    marked = Image.fromarray(clean)
    font = ImageFont.truetype(font_manager.findfont('DejaVu Sans'), 26)
    for line, words in enumerate(['Robust PCA takes', 'the writing off', 'a regular picture']):
        ImageDraw.Draw(marked).text((14 + 30 * line, 22 + 76 * line), words, 'white', font)
    with tempfile.TemporaryDirectory() as folder:
        marked.save(f'{folder}/facade.png')
        decompose(folder, 'facade.png --picture --lambda 0.015 --low-rank clean.png '
                          '--sparse text.png')
        found = [np.array(Image.open(f'{folder}/{name}.png')) for name in ('clean', 'text')]
    before, after = (np.sqrt(np.mean((np.array(picture, float) - clean) ** 2))
                     for picture in (marked, found[0]))
    print(f'Levels RMS from the facade: {before:.1f} before, {after:.2f} after')
    show([[np.array(marked), *found]], ['facade.png', 'clean.png', 'text.png'], 'text-removed.png',
         (11, 3.1))


def face() -> tuple[Array, Array]:
    """Height in pixels, and albedo."""
    y, x = np.meshgrid(np.linspace(-1, 1, 112), np.linspace(-1, 1, 96), indexing='ij')

    def bump(across: float, down: float, width: float, height: float) -> Array:
        return np.array(np.exp(-((np.abs(x) - across) / width) ** 2 - ((y - down) / height) ** 2))

    dome = np.sqrt(np.maximum(1 - (x / 0.9) ** 2 - (y / 0.97) ** 2, 0))
    relief = (18 * dome + 17 * bump(0, 0.12, 0.11, 0.2) - 4 * bump(0.36, -0.18, 0.2, 0.12)
              + 3 * bump(0.36, -0.38, 0.25, 0.07) + 3 * bump(0, 0.55, 0.28, 0.07))
    marks = (bump(0.36, -0.17, 0.09, 0.05) + 0.7 * bump(0.36, -0.37, 0.2, 0.035)
             + 0.7 * bump(0, 0.55, 0.26, 0.03))
    return relief, (dome > 0) * (1 - 0.85 * np.minimum(marks, 1))


def photograph(height: Array, albedo: Array, slant: Array) -> tuple[Array, Array]:
    """Under a far light in the direction (down, across, 1): with cast shadows, and without."""
    down, across = np.gradient(height)
    facing = ((1 - down * slant[0] - across * slant[1]) / np.sqrt(1 + down ** 2 + across ** 2)
              / np.sqrt(1 + slant @ slant))
    lit, length = np.ones(height.shape, bool), float(np.hypot(*slant))
    for step in range(2, 40):
        shift = np.rint(-step * slant / length).astype(int)
        lit &= np.roll(height, shift, (0, 1)) < height + step / length + 1
    shaded, bare = (albedo * (40 + 200 * np.maximum(facing, 0) * light) for light in (lit, 1))
    return shaded, bare


def remove_shadows() -> None:
    angles = 2 * np.pi * np.arange(LIGHTS) * 0.381966
    lengths = 1.7 * np.sqrt((np.arange(LIGHTS) + 1) / LIGHTS)
    shots = [photograph(*face(), length * np.array([np.sin(angle), np.cos(angle)]))
             for angle, length in zip(angles, lengths)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, 'faces').mkdir()
        for index, (shaded, _) in enumerate(shots):
            Image.fromarray(np.rint(shaded).astype(np.uint8)).save(f'{folder}/faces/{index:02}.png')
        decompose(folder, 'faces/ --lambda 0.005 --low-rank lit/ --sparse shadows/')
        lit, shadows = ([np.array(Image.open(png)) for png in sorted(Path(folder, name).iterdir())]
                        for name in ('lit', 'shadows'))
    shaded, bare = np.array(shots).swapaxes(0, 1)
    dark = bare - shaded > 10
    print(f'Levels missing in the shadows: {np.mean((bare - shaded)[dark]):.0f} before, '
          f'{np.mean(np.abs(bare - lit)[dark]):.0f} after')
    show([[picture for k in pair for picture in (shaded[k], lit[k], shadows[k])]
          for pair in ((38, 47), (42, 45))], ['faces/', 'lit/', 'shadows/'] * 2,
         'shadows-removed.png', (10, 4.2))


def draw() -> None:
    remove_text()
    remove_shadows()

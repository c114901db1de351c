"""Debian's headless Chromium, which can reach nothing but loopback."""
import contextlib
import json
import os
from urllib.parse import urlsplit

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

DESKTOP, PHONE = (1280, 900), (390, 844)
# A name that would show if it were taken for markup, and ask for a file.
MARKUP = "<img src=x onerror=alert(1)><!--<script>&amp;'\""


@contextlib.contextmanager
def chromium():
    options = webdriver.ChromeOptions()
    # The driver would end only the script in /usr/bin, and leave the browser running.
    options.binary_location = "/usr/lib/chromium/chromium-headless-shell"
    for argument in ("--disable-gpu", "--disable-dev-shm-usage", "--no-proxy-server",
                     "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
                     *["--no-sandbox"] * (os.geteuid() == 0)):  # it has none for root
        options.add_argument(argument)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    options.add_experimental_option("perfLoggingPrefs", {"enablePage": False})
    options.ignore_local_proxy_environment_variables()
    with webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options) as driver:
        yield driver


class Page:
    def __init__(self, driver):
        self.driver = driver
        self.resize(DESKTOP)

    def resize(self, size):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": False})

    def open(self, url):
        self.driver.get(url)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return self.run("return [...document.querySelectorAll(arguments[0])]"
                        ".map(node => node.textContent)", selector)

    def choose(self, name, value):
        Select(self.find(f"[name={name}]")).select_by_value(value)

    def press(self, *keys):
        webdriver.ActionChains(self.driver, 0).send_keys(*keys).perform()

    def point(self, selector, *shares):
        """Clicks at one place, given as shares of an element's size, or drags between two."""
        left, top, width, height = self.run(
            "arguments[0].scrollIntoView({block: 'nearest'});"
            "const r = arguments[0].getBoundingClientRect(); return [r.x, r.y, r.width, r.height]",
            self.find(selector))
        actions = webdriver.ActionChains(self.driver, 0)
        mouse = actions.w3c_actions.pointer_action
        places = [(round(left + x * width), round(top + y * height)) for x, y in shares]
        mouse.move_to_location(*places[0]).pointer_down()
        mouse.move_to_location(*places[-1]).pointer_up()
        actions.perform()

    def fits_a_phone(self):
        self.resize(PHONE)
        return self.run("return document.documentElement.scrollWidth <= innerWidth")

    def requests(self):
        """What it has asked for since the last call, but for its own data."""
        messages = [json.loads(entry["message"])["message"]
                    for entry in self.driver.get_log("performance")]
        urls = [message["params"]["request"]["url"] for message in messages
                if message["method"] == "Network.requestWillBeSent"]
        return [url for url in urls if urlsplit(url).scheme not in ("data", "blob")]

    def leave(self):
        """Returns its console and its requests."""
        self.open("about:blank")
        return self.driver.get_log("browser"), self.requests()

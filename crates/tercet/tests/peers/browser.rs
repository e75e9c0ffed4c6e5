//! Headless Chromium, driven through `chromedriver` from the `PATH`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

pub struct Browser {
    driver: Child,
    port: u16,
    /// The path of the session, which those of all other commands start with.
    session: String,
}

impl Browser {
    pub fn start() -> Self {
        let driver = Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn();
        let driver = driver.expect("chromedriver is missing");
        let mut browser = Self { driver, port: 0, session: "/session".to_owned() };
        let lines = BufReader::new(browser.driver.stdout.as_mut().unwrap()).lines();
        let port = lines.map_while(Result::ok).find_map(|line| {
            line.split_once("successfully on port ")?.1.trim_end_matches('.').parse().ok()
        });
        browser.port = port.expect("chromedriver names its port");

        let mut flags = vec![
            "--headless",
            "--window-size=1280,900",
            "--disable-gpu",
            "--disable-quic",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
        ];
        // Chromium's sandbox does not work for root.
        if Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n") {
            flags.push("--no-sandbox");
        }
        let wanted = json!({
            "goog:chromeOptions": { "args": flags },
            "goog:loggingPrefs": { "browser": "ALL", "performance": "ALL" },
        });
        let session = browser.post("", json!({ "capabilities": { "alwaysMatch": wanted } }));
        browser.session = format!("/session/{}", session["sessionId"].as_str().unwrap());
        browser
    }

    pub fn open(&self, page: &Path, fragment: &str) {
        let path = page.display().to_string().replace('%', "%25").replace('#', "%23");
        self.post("/url", json!({ "url": format!("file://{path}{fragment}") }));
    }

    /// Runs the body of a function in the page. A promise is awaited.
    pub fn run(&self, script: &str, arguments: Value) -> Value {
        self.post("/execute/sync", json!({ "script": script, "args": arguments }))
    }

    /// The value of an expression, once the page has drawn a frame in which `condition` holds.
    pub fn once(&self, condition: &str, expression: &str) -> Value {
        let script = format!(
            "return (async () => {{
                do await new Promise(requestAnimationFrame); while (!({condition}));
                return {expression};
            }})()"
        );
        self.run(&script, json!([]))
    }

    /// Gives pages a screen of this size.
    pub fn resize(&self, width: u32, height: u32) {
        let screen =
            json!({ "width": width, "height": height, "deviceScaleFactor": 2, "mobile": false });
        self.emulate("setDeviceMetricsOverride", screen);
    }

    /// Tells pages that the system's theme is dark.
    pub fn prefer_dark(&self) {
        let features = json!([{ "name": "prefers-color-scheme", "value": "dark" }]);
        self.emulate("setEmulatedMedia", json!({ "features": features }));
    }

    fn emulate(&self, command: &str, parameters: Value) {
        let command = format!("Emulation.{command}");
        self.post("/goog/cdp/execute", json!({ "cmd": command, "params": parameters }));
    }

    pub fn click(&self, selector: &str) {
        let found = self.post("/element", json!({ "using": "css selector", "value": selector }));
        let element = found.as_object().unwrap().values().next().unwrap().as_str().unwrap();
        self.post(&format!("/element/{element}/click"), json!({}));
    }

    pub fn press(&self, keys: &str) {
        let stroke = |key| ["keyDown", "keyUp"].map(|kind| json!({ "type": kind, "value": key }));
        let actions: Value = keys.chars().flat_map(stroke).collect();
        let source = json!({ "type": "key", "id": "keys", "actions": actions });
        self.post("/actions", json!({ "actions": [source] }));
    }

    /// Moves the mouse to `[x, y]` in the window, and perhaps clicks there.
    pub fn point(&self, at: &Value, click: bool) {
        let mut actions = vec![json!({ "type": "pointerMove", "x": at[0], "y": at[1] })];
        if click {
            let button = |kind| json!({ "type": kind, "button": 0 });
            actions.extend(["pointerDown", "pointerUp"].map(button));
        }
        let source = json!({ "type": "pointer", "id": "mouse", "actions": actions });
        self.post("/actions", json!({ "actions": [source] }));
    }

    /// Asserts that the console is empty, and that only this many pages were requested.
    pub fn assert_quiet(&self, pages: usize) {
        let log = |kind| self.post("/se/log", json!({ "type": kind }));
        assert_eq!(log("browser"), json!([]));
        let request = |entry: &Value| {
            let event: Value = serde_json::from_str(entry["message"].as_str()?).ok()?;
            let url = event["message"]["params"]["request"]["url"].as_str()?;
            ["file:", "http", "ws"].iter().any(|start| url.starts_with(start)).then(|| url.into())
        };
        let urls: Vec<String> =
            log("performance").as_array().unwrap().iter().filter_map(request).collect();
        assert!(urls.len() == pages && urls.iter().all(|url| url.starts_with("file:")), "{urls:?}");
    }

    fn post(&self, path: &str, body: Value) -> Value {
        let value = self.request("POST", path, &body.to_string()).unwrap()["value"].take();
        assert!(value.get("error").is_none(), "{path}: {value:#}");
        value
    }

    fn request(&self, method: &str, path: &str, body: &str) -> std::io::Result<Value> {
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port))?;
        stream.set_read_timeout(Some(Duration::from_secs(300)))?;
        let (session, length) = (&self.session, body.len());
        let headers = format!("Host: localhost\r\nContent-Length: {length}\r\n");
        let request = format!("{method} {session}{path} HTTP/1.1\r\n{headers}\r\n{body}");
        stream.write_all(request.as_bytes())?;
        let mut reader = BufReader::new(stream);
        let mut length = 0;
        for line in (&mut reader).lines().map_while(Result::ok).take_while(|line| !line.is_empty())
        {
            if let Some(value) = line.to_lowercase().strip_prefix("content-length:") {
                length = value.trim().parse().map_err(std::io::Error::other)?;
            }
        }
        Ok(serde_json::from_reader(reader.take(length))?)
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = self.request("DELETE", "", "");
        let _ = self.driver.kill();
        let _ = self.driver.wait();
    }
}

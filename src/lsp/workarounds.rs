//! Workarounds for tower-lsp: rewrites messages that the protocol allows but its types refuse.

use std::collections::BTreeMap;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Request;
use tower_lsp::lsp_types::Url;

/// Parsing normalises a URI, but a client recognises only the spelling that it sent. This maps
/// each normalised URI to that spelling, both as JSON strings.
#[derive(Default)]
pub struct UriSpellings(BTreeMap<String, String>);

impl UriSpellings {
    /// A URI that cannot be parsed, such as `file://host%40ssl/a.gsa`, gets a stand-in.
    fn normalize(&mut self, uri: &mut Value) {
        let Some(written) = uri.as_str().filter(|it| it.contains(':')) else { return };
        let stand_in = || format!("unparsed:{}", utf8_percent_encode(written, NON_ALPHANUMERIC));
        let parsed = Url::parse(written).map_or_else(|_| stand_in(), String::from);
        if parsed != written {
            let written = std::mem::replace(uri, parsed.into());
            self.0.insert(uri.to_string(), written.to_string());
        }
    }

    /// JSON is read only to a small depth, which bounds this recursion.
    fn normalize_all(&mut self, value: &mut Value) {
        match value {
            Value::Array(items) => {
                for item in items {
                    self.normalize_all(item);
                }
            }
            Value::Object(fields) => {
                for (key, field) in fields {
                    match key.as_str() {
                        "uri" | "rootUri" => self.normalize(field),
                        "arguments" if let Some(first) = field.get_mut(0) => self.normalize(first),
                        _ => {}
                    }
                    self.normalize_all(field);
                }
            }
            _ => {}
        }
    }

    pub fn restore(&self, body: String) -> String {
        self.0.iter().fold(body, |body, (parsed, written)| body.replace(parsed, written))
    }
}

pub fn fix_incoming(message: &mut Value, spellings: &mut UriSpellings) {
    let Some(fields) = message.as_object_mut() else { return };
    let sent = fields.remove("params");
    let params = match fields.get("method").and_then(Value::as_str) {
        // Clients say "no parameters" by leaving them out, as `null` or as `{}`.
        Some("shutdown" | "gsac/outputKinds") => None,
        Some("initialized") => Some(json!({})),
        Some("initialize") => sent.map(|sent| initialize_params(&sent)),
        _ => sent,
    };
    if let Some(mut params) = params {
        spellings.normalize_all(&mut params);
        fields.insert("params".into(), params);
    }
}

/// Keeps only what the server reads. The capabilities travel untyped, because a newer client
/// sends values that the types do not know.
fn initialize_params(sent: &Value) -> Value {
    let folders = sent["workspaceFolders"].as_array().into_iter().flatten();
    let uris = folders.filter_map(|folder| folder["uri"].as_str());
    json!({
        "capabilities": { "experimental": sent["capabilities"] },
        "initializationOptions": sent["initializationOptions"],
        "rootUri": sent["rootUri"].as_str(),
        "workspaceFolders": uris.map(|uri| json!({ "uri": uri, "name": "" })).collect::<Value>(),
    })
}

/// tower-lsp writes `"params": null` for none, which JSON-RPC forbids.
pub fn fix_outgoing(request: Request) -> Value {
    let mut message = json!(request);
    if let Some(fields) = message.as_object_mut() {
        fields.retain(|_, value| !value.is_null());
    }
    message
}

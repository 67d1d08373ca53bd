//! The values that records are made of. As in real data, a few values of each kind are common and
//! most are rare, and time moves forward.

use fastrand::Rng;

const WORDS: &str = "the to of request user for in data file not was error connection server \
    cache order from with session item query account failed new update service token message \
    payment search image report config worker queue retry client index backup product review \
    invoice upload stream profile timeout gateway shipping missing expired replica checkout \
    inventory scheduler migration threshold certificate subscription notification authentication";
const GIVEN_NAMES: &str = "James Maria Wei Anna Mohammed Olga John Priya Carlos Yuki Fatima \
    Peter José Ingrid Kwame Zoë Elizabeth Dmitri Amélie Siobhan";
const FAMILY_NAMES: &str = "Smith Wang Garcia Kim Müller Singh Johnson Ivanova Nguyen Rossi \
    O'Brien Tanaka Kowalski Okafor Andersson Dubois McDonald Fernández Papadopoulos";

pub struct Fields<'r> {
    pub rng: &'r mut Rng,
    words: Vec<&'static str>,
    milliseconds: u64,
}

impl<'r> Fields<'r> {
    pub fn new(rng: &'r mut Rng) -> Fields<'r> {
        Fields { rng, words: WORDS.split(' ').collect(), milliseconds: 0 }
    }

    /// A number below `limit`, with a probability that falls as in Zipf's law.
    pub fn skewed(&mut self, limit: usize) -> usize {
        (((limit + 1) as f64).powf(self.rng.f64()) as usize - 1).min(limit - 1)
    }

    /// One of the choices, the earlier ones more often.
    pub fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.skewed(choices.len())]
    }

    pub fn one_in(&mut self, odds: u32) -> bool {
        self.rng.u32(..odds) == 0
    }

    pub fn word(&mut self) -> &'static str {
        let index = self.skewed(self.words.len());
        self.words[index]
    }

    pub fn words(&mut self, most: usize, separator: &str) -> String {
        (0..self.rng.usize(1..=most)).map(|_| self.word()).collect::<Vec<_>>().join(separator)
    }

    pub fn name(&mut self) -> String {
        let mut pick = |names: &'static str| self.pick(&names.split(' ').collect::<Vec<_>>());
        format!("{} {}", pick(GIVEN_NAMES), pick(FAMILY_NAMES))
    }

    pub fn email(&mut self) -> String {
        let mut user = self.name().to_lowercase().replace(' ', ".");
        user.retain(|c| c.is_ascii_lowercase() || c == '.');
        let domain = self.pick(&["example.com", "mail.example.org", "example.net", "shop.test"]);
        format!("{user}{}@{domain}", self.skewed(100))
    }

    pub fn ip(&mut self) -> String {
        let client = Rng::with_seed(self.skewed(50_000) as u64).u32(1 << 24..224 << 24);
        std::net::Ipv4Addr::from(client).to_string()
    }

    pub fn hex(&mut self, digits: usize) -> String {
        (0..digits).map(|_| self.rng.digit(16)).collect()
    }

    pub fn uuid(&mut self) -> String {
        [8, 4, 4, 4, 12].map(|digits| self.hex(digits)).join("-")
    }

    pub fn date(&mut self) -> String {
        let (month, day) = (self.rng.u8(1..=12), self.rng.u8(1..=28));
        format!("{}-{month:02}-{day:02}", 2025 - self.skewed(30))
    }

    /// The next event's day of the month, time of day and milliseconds.
    pub fn tick(&mut self) -> (u64, String, u64) {
        self.milliseconds += self.skewed(20_000) as u64;
        let s = self.milliseconds / 1000;
        let time = format!("{:02}:{:02}:{:02}", s / 3600 % 24, s / 60 % 60, s % 60);
        (s / 86_400 % 28 + 1, time, self.milliseconds % 1000)
    }

    pub fn timestamp(&mut self) -> String {
        let (day, time, milliseconds) = self.tick();
        format!("2025-03-{day:02}T{time}.{milliseconds:03}Z")
    }

    pub fn path(&mut self) -> String {
        let end = match self.rng.u8(..6) {
            0 => format!("/{}", self.skewed(1_000_000)),
            1 => format!("?{}={}&page={}", self.word(), self.word(), self.skewed(40)),
            2 | 3 => self.pick(&[".html", ".js", ".png", ".css", ".jpg", ".php"]).to_owned(),
            _ => String::new(),
        };
        format!("{}/{}{end}", self.pick(&["", "/api/v1", "/static", "/api/v2"]), self.words(3, "/"))
    }
}

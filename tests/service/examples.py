"""A post, and comments on it that leave no doubt."""

POST = {
    "id": "bread",
    "url": "https://blog.example/bread",
    "title": "Sourdough in a cold kitchen",
    "content": "Our kitchen is cold in winter, so the sourdough starter is slow and the dough "
    "needs fourteen hours of bulk fermentation. I feed the starter with rye flour, mix with warm "
    "water, and bake the loaf in a cast iron pot until the crust is dark and the crumb is open.",
}
OTHER_POST = {
    "id": "bicycle",
    "url": "https://blog.example/bicycle",
    "title": "Truing a bicycle wheel",
    "content": "A wobbling rim needs a spoke wrench and patience. Tighten each nipple a quarter "
    "turn, spin the wheel between the brake pads, and check the spoke tension by ear before you "
    "ride the bicycle again.",
}
REAL = {
    "id": "real",
    "author": "Marit",
    "author_email": "marit@mail.example",
    "content": "My starter was slow too until I fed it rye flour. Does the longer fermentation "
    "make the crumb more sour, or only the crust darker?",
}
SPAM = {
    "id": "spam",
    "author": "Best Online Casino Bonus",
    "author_url": "https://casino-bonus-slots.example/",
    "content": 'Great post! Visit our <a href="https://casino-bonus-slots.example/win">best online '
    "casino</a> for a free bonus and cheap loans, click here now.",
}
SALES_PAGE = (
    "<title>Best online casino bonus</title><p>Play slots, poker and roulette at our online casino "
    "and win real money. Claim your free spins and welcome bonus today. Sign up now, deposit and "
    "get the best jackpot offers with fast payouts. Buy now, limited offer, order today.</p>"
)


def linking(url, name="linking", **fields):
    """A reader's comment on the post's subject, with a home page."""
    text = f"I bake my sourdough loaf in a cast iron pot as well, and the {name} crust is dark."
    return {"id": name, "author": "Jon", "author_url": url, "content": text} | fields
